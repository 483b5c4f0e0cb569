structure B = Names (val prefix = "b")
val () = print (String.concatWith " " [B.fresh (), A.fresh (), B.fresh ()] ^ "\n")
val () = print (Int.toString (A.guard B.spend) ^ "\n")
