structure U = User (Untyped) and O = Outer (Untyped) and E = Erasing (Untyped)
val () = print (String.concatWith " " (map Bool.toString [U.wrapped, O.U.wrapped, E.wrapped]) ^ "\n")
val () = print (Word8.toString (E.asByte 0w200 + 0w100) ^ " " ^ Real.toString (O.U.second {x = 1, y = 2.5}) ^ "\n")
val U.Named (_, named : int) = U.Named ("four", 4)
val full : int = (raise O.U.Full 5) handle U.Full _ => 0 | O.U.Full n => n
val () = print (Int.toString (named + full + O.cell) ^ "\n")
