# The old space outgrows its first mapping.
import List

fun build n rest = if n == 0 then rest else build (n - 1) ((n, n) :: rest)
do println (List.foldl (fn sum (a, b) => sum + a + b) 0 (build 6000000 []))
