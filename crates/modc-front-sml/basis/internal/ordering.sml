(* The comparisons that follow from `less`. *)

functor Ordering (type t val less : t * t -> bool) =
struct
  val op < = less
  fun op > (a : t, b : t) : bool = less (b, a)
  fun op <= (a : t, b : t) : bool = not (less (b, a))
  fun op >= (a : t, b : t) : bool = not (less (a, b))
  fun compare (a : t, b : t) : order = if less (a, b) then LESS else if less (b, a) then GREATER else EQUAL
  fun min (a : t, b : t) : t = if less (a, b) then a else b
  fun max (a : t, b : t) : t = if less (a, b) then b else a
end
