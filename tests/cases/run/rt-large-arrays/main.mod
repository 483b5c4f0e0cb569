# Large arrays do not move. Their elements do, and must be found through the write barrier.
import Array
import List

fun total array = Array.foldl (fn sum (a, b) => sum + a + b) 0 array

# Filled with a young value from the start, and reached only through another large array.
val outer = Array.make 10000 (Array.make 0 (0, 0))
do List.iter (fn i => Array.set outer (i % 3) (Array.make 9000 (i, 1))) (List.range 0 300)
do println (List.map (fn i => total (Array.get outer i)) [0, 1, 2])

# Many fields take one young value, and one field takes young and other values in turn, with no allocation between.
fun spread value = Array.fill (Array.get outer 0) value
fun flicker n value =
  if n > 0 then (Array.set (Array.get outer 1) 5 (0, 0); Array.set (Array.get outer 1) 5 value; flicker (n - 1) value)
do spread (Array.length outer, 2)
do flicker 100000 (Array.length outer, 3)
do println (List.length (List.range 0 50000), total (Array.get outer 0), total (Array.get outer 1))

val floats = Array.init 20000 (fn _ => 0.25)
do println (List.length (List.range 0 50000), Array.foldl (fn sum x => sum + x) 0.0 floats)
