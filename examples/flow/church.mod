# Checks on Church numerals that multiplication distributes over addition.
val zero = fn f0 => fn x0 => x0
val one = fn f1 => fn x1 => f1 x1
val two = fn f2 => fn x2 => f2 (f2 x2)
val three = fn f3 => fn x3 => f3 (f3 (f3 x3))

fun plus m n = fn f => fn x => m f (n f x)
fun times m n = fn f => m (n f)
fun pred n = fn f => fn x => n (fn g => fn h => h (g f)) (fn ignored => x) (fn same => same)
fun is_zero n = n (fn any => false) true
fun equal m n = if is_zero m then is_zero n else if is_zero n then false else equal (pred m) (pred n)

val result = if equal (times two (plus one three)) (plus (times two one) (times two three)) then 1 else 0

do println result  # 1
