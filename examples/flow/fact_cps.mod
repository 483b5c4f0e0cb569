# The factorial in continuation-passing style.
fun fact n k = if n <= 0 then k 1 else fact (n - 1) (fn rest => k (n * rest))

val result = fact 10 (fn x => x)

do println result  # 3628800
