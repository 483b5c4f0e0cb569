# Points, directions and colours: three floats each.
import Float

fun make x y z = { x, y, z }
fun map2 f a b = make (f a.x b.x) (f a.y b.y) (f a.z b.z)

fun add a b = map2 (fn p q => p + q) a b
fun sub a b = map2 (fn p q => p - q) a b
fun mul a b = map2 (fn p q => p * q) a b
fun scale k a = make (k * a.x) (k * a.y) (k * a.z)

fun dot a b = a.x * b.x + a.y * b.y + a.z * b.z
fun cross a b = make (a.y * b.z - a.z * b.y) (a.z * b.x - a.x * b.z) (a.x * b.y - a.y * b.x)
fun length a = Float.sqrt (dot a a)
fun unit a = scale (1.0 / length a) a

# `a` at 0.0, and `b` at 1.0.
fun mix t a b = add (scale (1.0 - t) a) (scale t b)

# A direction after it bounces off a surface.
fun reflect normal a = sub a (scale (2.0 * dot a normal) normal)
