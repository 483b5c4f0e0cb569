fun even n = if n == 0 then true else odd (n - 1) || odd (n + 1)
fun odd n = if n == 0 then false else even (n - 1)

val loop = fn n => loop (n - 1)

fun outer n =
  let fun first m = second m in
  let fun second m = m in
  first n

val nothing = Nowhere.one + Nowhere.two
