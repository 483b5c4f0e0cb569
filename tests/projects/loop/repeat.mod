export times

fun times n f x = if n == 0 then x else times (n - 1) f (f x)
