functor Set () = struct datatype t = Empty fun size Empty = 0 end
structure Small = Set ()
structure Large = Set ()
structure Id :> sig type t val first : t end = struct type t = int val first = 0 end
