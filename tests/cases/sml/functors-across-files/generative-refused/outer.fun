functor Outer () = struct structure Inner = Name () end
