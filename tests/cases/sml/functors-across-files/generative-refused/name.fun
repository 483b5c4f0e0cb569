functor Name () = struct datatype t = Name of int end
