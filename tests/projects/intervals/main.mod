# The guard keeps `i` from 0 to 99, so neither the arithmetic nor the index can fail.
import Array

val squares = Array.make 100 0
fun fill i = if i < 100 then (Array.set squares (99 - i) (i * i); fill (i + 1))

do fill 0
do println (Array.get squares 0)
