# A group splits into components, each of which captures only what it uses. Constants are made again.
fun split big last =
  let step = 2 in
  let fun size _ = big
      and even n = if n == 0 then last else odd (n - step)
      and odd n = fn _ => even n
      and both n = (size n, odd n)
  in both

# A variable passes through the functions between its definition and its use.
fun through x = fn a => fn b => x

fun wide a b c d e f g h i j k l m n o p (q, r) = (a, p, r)
