val a = lenght [1]
val b = List.mapp
val c = Lisst.map
val d : integer = 1
val e : (int, int) list = []
fun f (x, x) = x
fun g (SOME) = 1
fun h (NONE x) = 1
fun i (size x) = 1
val j = 1 and j = 2
type t = 'a list
datatype u = U of 'b
exception E of 'c
exception F = size
structure A : MISSING = struct end
structure B = Missing (struct end)
fun k (NONE as y) = y
val l = 1 == 2
val m = true && false
val n = 1 Int.+ 2
