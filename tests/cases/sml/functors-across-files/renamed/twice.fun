functor Twice (val n : int) = Scale (Scale (val n = n))
