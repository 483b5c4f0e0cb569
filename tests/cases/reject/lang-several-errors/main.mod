import List
val a = (1, 2
do List.lenght [a]
val b = 4611686018427387904
fun f (x, x) = { y = 1, y = 2 }
