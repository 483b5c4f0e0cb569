val (front, back) = Chars.split 3 "functor"
val () = print (front ^ " " ^ back ^ "\n")
val reals = RealVector.fromList [0.5, 1.25, 2.0]
val (first, others) = Reals.split 1 reals
val () = print (Real.toString (RealVector.sub (first, 0)) ^ " " ^ Real.toString (RealVector.foldl op + 0.0 others) ^ "\n")
val () = print (Int.toString (Chars.written ["ab", "cdefg", "h"]) ^ " " ^ Int.toString (Reals.written [reals, reals]) ^ "\n")
val Chars.Prim.RD {chunkSize, ...} = Chars.Prim.nullRd ()
val () = print (Bool.toString (chunkSize > 0) ^ "\n")
