structure A = Unsafe.Array

fun filled (a : 'a array, x : 'a) : 'a =
  (List.app (fn i => Array.update (a, i, x)) [0, 1, 2]; Vector.sub (Array.vector a, 2))

functor Table (type t) = struct fun make (n : int) : t array = A.alloc n end
structure Points = Table (type t = real * Word8.word)

val (x, w) : real * Word8.word = filled (Points.make 3, (1.5, 0w7))
val half : string array = A.alloc 4
val () = print (String.concatWith " "
  [ Real.toString x, Word8.toString w, Real.toString (filled (A.alloc 3, 2.5)), Int.toString (filled (A.alloc 3, 4))
  , filled (half, "s"), Bool.toString (filled (A.alloc 3, true)), filled (A.alloc 4, fn s => s ^ "!") "f"
  , #2 (filled (A.alloc 4, (0.5, "pair"))), Int64.toString (filled (A.Raw.toArray (A.Raw.alloc 3), 9))
  , Int.toString (Array.length (Points.make 0)), (ignore (Points.make ~1); "") handle Size => "Size" ] ^ "\n")

fun unknown (n : int) : 'a array = A.alloc n
val () = if null (CommandLine.arguments ()) then () else ignore (unknown 1 : int array)
