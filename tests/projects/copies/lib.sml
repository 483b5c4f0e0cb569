(* Left and Right clone these functions. *)
structure Lib =
struct
  datatype tree = Leaf | Node of tree * string * tree

  fun insert compare (Leaf, key) = Node (Leaf, key, Leaf)
    | insert compare (Node (left, here, right), key) =
        case compare (key, here) of
          LESS => Node (insert compare (left, key), here, right)
        | GREATER => Node (left, here, insert compare (right, key))
        | EQUAL => raise Fail ("twice: " ^ key)

  fun show name Leaf = "."
    | show name (Node (left, here, right)) = bracket name left ^ name here ^ bracket name right
  and bracket name Leaf = ""
    | bracket name (tree as Node (left, _, _)) = "(" ^ show name tree ^ bracket name left ^ show name Leaf ^ ")"

  fun longest measure default Leaf = default
    | longest measure default (Node (left, here, _)) =
        let val other = longest measure default left in if measure here > measure other then here else other end

  fun pad name filler Leaf = filler
    | pad name filler (Node (left, here, right)) = pad name filler left ^ name here ^ pad name filler right

  fun visit act Leaf = ()
    | visit act (Node (left, here, right)) = (visit act left; act here; visit act right)
end
