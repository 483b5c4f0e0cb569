# A continuation is called in two branches, and its results return through two wrappers.
fun h b =
  let g = fn z => z in
  let f = fn k => if b then k 1 else k 2 in
  g (f (fn x => x))

val first = h true
val result = h false

do println result  # 2
