# Binary trees, with constructors around recursive calls in every position.
data Tree = Leaf | Node left value right

fun return x = Node Leaf x Leaf
fun build n f = if n <= 0 then Leaf else Node (build (n / 2) f) (f n) (build (n / 2 - 1) f)
fun insert less x t =
  case t of
  | Leaf => return x
  | Node l y r => if less x y then Node (insert less x l) y r else Node l y (insert less x r)
  end
fun map f t = case t of Leaf => Leaf | Node l x r => Node (map f l) (f x) (map f r) end
fun fold node leaf t = case t of Leaf => leaf | Node l x r => node (fold node leaf l) x (fold node leaf r) end
fun walk f acc t = case t of Leaf => acc | Node l x r => walk f (f (walk f acc l) x) r end
fun pop t =
  case t of
  | Leaf => (None, Leaf)
  | Node Leaf x r => (Some x, r)
  | Node l x r => let (least, rest) = pop l in (least, Node rest x r)
  end
fun results t = walk (fn xs x => x :: xs) [] t
