# Recursion under a constructor is a loop, with its effects in order.
# has: alloc_mutable
import Lib.Input
fun copy n = if n == 0 then [] else if n % 3 == 0 then copy (n - 1) else (print n; n) :: copy (n - 1)
do println (copy Input.size)
