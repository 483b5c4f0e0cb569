# Gigabytes of large objects and of promoted ones die, and the memory stays small.
import Array
import List

fun repeat n sum f = if n == 0 then sum else repeat (n - 1) (sum + f n) f

do println (repeat 2000 0 (fn n => Array.get (Array.make 100000 n) 99999))

val ring = Array.make 16 []
do println (repeat 4000 0 (fn n => (Array.set ring (n % 16) (List.range 0 10000); List.length (Array.get ring 0))))
