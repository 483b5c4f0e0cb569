structure Tree = struct
  datatype 'a t = Leaf | Node of {left : 'a t, key : int, value : 'a, right : 'a t}
  fun insert (Leaf : 'a t, key, value) : 'a t = Node {left = Leaf, key = key, value = value, right = Leaf}
    | insert (Node (node as {left, right, ...}), key, value) =
        case Int.compare (key, #key node) of
          LESS => Node {left = insert (left, key, value), key = #key node, value = #value node, right = right}
        | EQUAL => Node {right = right, value = value, key = key, left = left}
        | GREATER => Node {right = insert (right, key, value), key = #key node, value = #value node, left = left}
  fun return (x : 'a) : 'a t = insert (Leaf, 2, x)
  fun map (_ : 'a -> 'b) Leaf : 'b t = Leaf
    | map f (Node {left, key, value, right}) = Node {value = f value, left = map f left, key = key, right = map f right}
  fun fold (_ : int * 'a * 'b -> 'b) sum Leaf : 'b = sum
    | fold f sum (Node node) = fold f (f (#key node, #value node, fold f sum (#right node))) (#left node)
  fun results (tree : 'a t) : 'a list = fold (fn (_, x, xs) => x :: xs) [] tree
  end
