# show places
export Outer, first

val first = fn x => x
val (a, b) = first (1, 2)
mod Outer = {
  val hidden = a
  fun get _ = with { data T = K fun loop n = loop K } in let fun loop n = hidden in loop
  do b |> first
}
do raise (first) a + 1
