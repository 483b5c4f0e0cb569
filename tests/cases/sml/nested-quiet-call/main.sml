(* The write comes before two inner handlers, and only what follows them raises to the outer one, which reads it. *)
fun quiet (n : word) : word = if n < 0w2 then n else quiet (n - 0w1) + quiet (n - 0w2)
fun written (n, d) =
  let val r = ref 0
  in
    ( r := 1
    ; let val m = Word.toIntX (quiet n)
      in (((m div d) handle Div => m mod d) handle Div => m) div d
      end )
    handle Div => !r
  end
val zero = if CommandLine.name () = "" then 1 else 0
val () = print (Int.toString (written (Word.fromInt zero + 0w10, zero)) ^ "\n")
val () = print (Int.toString (written (Word.fromInt zero + 0w11, zero)) ^ "\n")
