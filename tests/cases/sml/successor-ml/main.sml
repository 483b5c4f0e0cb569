(*) A line comment may hold (* without closing it.
(* A block comment (*) may hold one, which hides this *)
*)
structure Shape : sig datatype t = | Dot | Line of int | Box of pair withtype pair = int * int end =
  struct datatype t = | Dot | Line of int | Box of pair withtype pair = int * int end
open Shape
fun | size (Line n | Box (n, 0) | Box (0, n)) = n
    | size (Dot | Box _) = ~1
fun ints ns = (app (fn n => print (Int.toString n ^ " ")) ns; print "\n";)
do ints (map size [Line 1, Box (2, 0), Box (0, 3), Box (1, 1), Dot])
do ints (map (fn | [1 | 2, x] | [x] => x | _ => 0) [[2, 5], [6], [3, 7]])
do let val (a, b) = (1_000, 0b101) val r = {b, a : int, c = 0xF_F} do print "> " in ints [#a r, #b r, #c r]; end
do ints [Word.toInt 0wb1_1, round 1_0.2_5e0_1, ord #"\U00000041", String.size "é",
  (raise Div) handle | Size | Div => 9]
