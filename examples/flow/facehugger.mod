# Two recursive functions meet in one identity function, and are then called.
fun id x = x
fun f n = if n <= 1 then 1 else n * f (n - 1)
fun g n = if n <= 1 then 1 else n * g (n - 1)

val result = id f 3 + id g 4

do println result  # 30
