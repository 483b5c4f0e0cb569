functor Count (eqtype t val items : t list) =
struct
  fun occurrences (x : t) : int = length (List.filter (fn y => x = y) items)
end
