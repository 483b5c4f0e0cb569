functor Pairs (type half) =
struct
  structure Inner = Tree (type item = half * half)
  datatype wrapped = Wrapped of Inner.tree | Nothing
  fun both (x : half) : wrapped = Wrapped (Inner.single (x, x))
end

(* Here the equality of the inner datatype follows from this functor's parameter. *)
functor Compared (eqtype key) =
struct
  structure Inner = Tree (type item = key)
  fun same (a : key, b : key) : bool = Inner.single a = Inner.single b
end
