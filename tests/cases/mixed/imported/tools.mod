import List
import Numbers

data Tree = Leaf | Node left item right
data Problem = Missing key

val origin = { x = 0.5, y = 1.5 }
val map = List.map
fun insert n tree =
  case tree of
  | Leaf => Node Leaf n Leaf
  | Node left item right => if n < item then Node (insert n left) item right else Node left item (insert n right)
  end

mod Table = {
  val empty = []
  fun add (key, value) table = (key, value) :: table
  fun find key table =
    case table of
    | [] => raise (Missing key)
    | (other, value) :: rest => if other == key then value else find key rest
    end
}

val kept = ref None
fun stash x = case !kept of None => (kept := Some x; x) | Some old => old end
fun wrong n = "not a number"
fun count _ = Numbers.next ()
