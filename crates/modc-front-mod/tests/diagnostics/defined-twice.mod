import List
import Array as List

val x = 1
fun x y = y
data T = A | A
data T = B
mod M = {}
mod M = { val x = 1 val (x, y) = (1, 2) }
fun f (a, a) b b = let fun g x = x and g y = y in { p = 1, p = 2 }
fun h { q, q } = q
