(* MLton's `basis-extra.mlb` adds `SML90` and the extensions, and hides none of the Basis's structures. *)
val () = print (List.origin ^ "\n")
val () = (raise SML90.Interrupt) handle SML90.Interrupt => print (SML90.implode ["inter", "rupt\n"])
val () = print (Unsafe.Vector.sub (vector ["unsafe\n"], 0))
val () = let val cell = ref 0 in print (Bool.toString (MLton.eq (cell, cell)) ^ "\n") end
