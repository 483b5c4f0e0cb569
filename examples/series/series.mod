export sum

fun sum f n =
  let fun loop i total = if i == n then total else loop (i + 1) (total + f i) in
  loop 0 0
