fun even 0 = true
  | even n = odd (n - 1) orelse odd (n + 1)
fun odd 0 = false
  | odd n = even (n - 1)

fun first n = second n
fun second n = n

datatype tree = Node of forest
datatype forest = Trees of tree list

val loop = fn n => loop (n - 1)

local
  fun secret n = n
in
  val shown = secret 1
end
val told = secret 2

fun double n = twice n
    twice n = n + n
val four = twice 2

structure Geometry = struct fun perimeter side = 4 * side end
val around = perimeter 1

fun statement n = block n + expression n
fun block n = statement n
and expression n = block n
