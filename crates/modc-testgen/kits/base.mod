# Small helpers that any rule may use.

data Signal = Stop | Code n | Measure x | Thunk f | Carry value
data Either = Left value | Right value

# Constants that no compiler can know.
val zero = List.length (Sys.args ())
val one = Int.to_float (zero + 1)

fun identity x = x
fun apply f x = f x
fun compose f g x = f (g x)
fun flip f x y = f y x
fun const x _ = x
fun curry f x y = f (x, y)
fun uncurry f (x, y) = f x y
fun twice f x = f (f x)
fun iterate n f x = if n <= 0 then x else iterate (n - 1) f (f x)
fun fix f x = f (fix f) x
fun trace x = (println x; x)

# Gives x by a route that flow analysis shares between callers.
fun hide x = let fun last xs = case xs of [y] => y | _ :: rest => last rest end in last [(), 0.5, x]

# Gives x, but is too large for `auto` to clone and goes by way of a capture, so that its callers get `unknown`.
fun opaque x = if zero == 0 then (fn () => x) () else const x [
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x]

# These two keep values that grow in a loop small.
fun take n xs = case xs of x :: rest if n > 0 => x :: take (n - 1) rest | _ => [] end
fun clip s = String.slice s 0 (min 24 (String.length s))
