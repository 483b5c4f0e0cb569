(* A complete binary tree whose leaves can be replaced, in place or by copying the path to them. *)
structure Tree =
struct
  datatype tree = Leaf of int list ref | Node of tree * tree

  fun make (0, key) = Leaf (ref [key])
    | make (depth, key) = Node (make (depth - 1, 2 * key), make (depth - 1, 2 * key + 1))

  fun leaf (Leaf cell, _) = cell
    | leaf (Node (left, right), path) = leaf (if path mod 2 = 0 then left else right, path div 2)

  fun replace (Leaf _, _, items) = Leaf (ref items)
    | replace (Node (left, right), path, items) =
        if path mod 2 = 0 then Node (replace (left, path div 2, items), right)
        else Node (left, replace (right, path div 2, items))

  fun fold add sum (Leaf cell) = List.foldl add sum (!cell)
    | fold add sum (Node (left, right)) = fold add (fold add sum left) right
end
