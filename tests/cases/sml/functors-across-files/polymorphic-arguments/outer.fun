functor Outer (val identity : 'a -> 'a) =
  Uses (type 'a bag = 'a list val empty = nil val add = op :: val fold = foldl
        val pass = identity val same = op = val wrap = SOME)
