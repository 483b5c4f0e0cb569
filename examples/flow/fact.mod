# The factorial.
fun fact n = if n <= 0 then 1 else n * fact (n - 1)

val result = fact 10

do println result  # 3628800
