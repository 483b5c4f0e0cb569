functor Outer (S : sig datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
                       val format : realfmt -> real -> string end) = Formats (S)
