# Each broken declaration gives one error, and its names give none.
import list
val a = (1, 2
fun f x = if x 1 else 2 and g y = y
data T = A of int | B
mod M = {
  val b = [1, ]
  fun h x = let fun k y = y + in k x
  val fine = unknown
}
val c = { x = 1
fun sign n = case n of 0 => 0 | _ => 1
do (a, f, g, B, M.b, M.h, M.fine, c, sign, also_unknown)
import Array
do Array.make
val d = 1 < 2 < 3
mod Open = { val e =
