# Loops of a few known rounds disappear, and the steps of their counter become one.
# has: , 24
# lacks: jump
import Lib.Input
fun times i n f = if i < n then (f (); times (i + 1) n f)
do let count = ref Input.size in (times 0 3 (fn _ => times 0 4 (fn _ => count := !count + 2)); println !count)
