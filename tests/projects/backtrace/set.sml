functor SetFn (type t val same : t * t -> bool) =
struct
  exception Missing of t
  fun find (_, []) = NONE
    | find (x, y :: ys) = if same (x, y) then SOME y else find (x, ys)
  fun get (x, ys) =
    case find (x, ys) of SOME y => y | NONE => raise Missing x
end
