datatype shape = datatype Reals.shape
fun area Dot = 0.0 | area (Circle r) = 3.0 * r * r | area (Box (a, b)) = a * b
val () = print (Real.toString (foldl op + 0.25 (map area (Box (2.0, 4.0) :: Reals.samples))) ^ "\n")
val () = print (concat (map (Int.toString o Bytes.corners) (Bytes.Circle 0w1 :: Bytes.Inner.samples)) ^ "\n")
val () = case Reals.Circle "other" of Reals.Circle text => print (text ^ "\n") | Reals.Box => ()
val () = (raise Reals.Dot) handle Bytes.Inner.Dot => print "wrong\n" | e => print (exnName e ^ "\n")
