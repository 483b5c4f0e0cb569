# McCarthy's function, which is 91 for every argument up to 101.
fun mc91 n = if n > 100 then n - 10 else mc91 (mc91 (n + 11))

val result = mc91 42

do println result  # 91
