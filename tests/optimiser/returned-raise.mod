# An exception that steers a search is returned through the frames that it leaves, so no handler is linked.
# lacks: raise
# lacks: try
import Lib.Input
data Tree = Leaf | Node left key right
data Stop = Found key
fun make n = if n <= 0 then Leaf else Node (make (n / 2)) n (make (n / 3))
fun search wanted tree =
  case tree of
  | Leaf => ()
  | Node left key right => if key == wanted then raise Found key else (search wanted left; search wanted right)
  end
fun report wanted tree =
  if wanted > 0 then (println (try (search wanted tree; 0) catch Found key => key | _ => -1 end); report (wanted / 2) tree)
do report 50 (make Input.size)
do report 12 (make (Input.size / 2))
