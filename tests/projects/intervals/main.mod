# The guard keeps `i` from 0 to 99, so neither the arithmetic nor the index can fail.
# It is no loop, in which the optimiser would see that without any analysis.
import Array

val squares = Array.make 100 0
fun fill i = if i < 100 then (fill (i + 1); Array.set squares (99 - i) (i * i))

do fill 0
do println (Array.get squares 0)
