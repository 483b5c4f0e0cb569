# An identity function blurs the other functions, even the loop that passes itself through it.
fun id x = x
fun blur y = y
fun loop a n =
  if n <= 1 then id a
  else let r = blur id 1 in let s = blur id 2 in blur loop s (n - 1)

val result = loop 0 2

do println result  # 2
