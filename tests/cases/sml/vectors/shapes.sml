val none = #[]
val nested = #[[], []]
fun pair x = #[x, x]
functor Sum (type t val zero : t val add : t * t -> t) =
struct
  fun sum #[] = zero
    | sum #[a] = a
    | sum #[a, b] = add (a, b)
    | sum v = Vector.foldl add zero v
end
