# One identity function hands back two different lambdas.
fun id x = x

val first = id (fn a => a) 1
val result = id (fn b => b) 2

do println result  # 2
