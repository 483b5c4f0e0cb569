import Array
data T = Leaf | Node left right

do println (Node (Node Leaf 1) (Some (-2)), Node (-1.5) (-0.0), Some (0.0 / 0.0), Some (-1.0 / 0.0))
do println (Some [1], Some (1, 2), Some { x = -1 }, Some "s", Some None, Some (), Some [])
do println (1 :: 2 :: 3, Some (1 :: 2), (1 :: 2) :: 3, [1 :: 2], Some 1 :: -2, -1 :: Some 2, [1] :: [2])
do println ({ b = [], a = { c = "x" } }, [[1], [], [[2]]], [(1, [Some 2.0])])
do println (Node, Node 1, fn x => x, show, ref 1, Array.make 1 0, Array.make 1 0.5)
do println (TypeError "t", MatchFailure, DivideByZero, Overflow, OutOfBounds, Failure "f")
do (print "as it is "; print ["quoted"]; print 1; println (show (show "twice")))
