data Tree = Leaf | Node left right

fun grow depth =
  if depth == 0 then Leaf
  else Node (grow (depth - 1)) (grow (depth - 1))

fun walk visit tree =
  case tree of
  | Leaf => visit ()
  | Node left right =>
    (walk visit left;
     walk visit right;
     ())
  end
