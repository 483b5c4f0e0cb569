functor Tree (type item) = struct datatype tree = Leaf | Node of item end
