# Search trees. Adding a member raises, so that the path to it is not copied.
export Missing, empty, add, above

data Tree = Leaf | Node left key right
data Present = Present
data Missing = NotFound

val empty = Leaf

fun add x set =
  let fun insert tree =
    case tree of
    | Leaf => Node Leaf x Leaf
    | Node left key right =>
      if x < key then Node (insert left) key right
      else if x > key then Node left key (insert right)
      else raise Present
    end
  in try insert set catch Present => set end

# The least member greater than x. Raises NotFound.
fun above x tree =
  case tree of
  | Leaf => raise NotFound
  | Node left key right => if key <= x then above x right else try above x left catch NotFound => key end
  end
