(* A call that cannot raise needs no handler, but the handler still sees the write before it. *)
fun quiet (n : word) : word = if n < 0w2 then n else quiet (n - 0w1) + quiet (n - 0w2)
fun written (n, d) = let val r = ref 0 in (r := 1; Word.toIntX (quiet n) div d) handle Div => !r end
val zero = if CommandLine.name () = "" then 1 else 0
val () = print (Int.toString (written (Word.fromInt zero + 0w10, zero)) ^ "\n")
val () = print (Int.toString (written (Word.fromInt zero + 0w11, zero)) ^ "\n")
