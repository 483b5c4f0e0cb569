functor Outer (type item) = struct structure Inner = Tree (type item = item list) end
