data Tree = Leaf | Node left right
fun length x = 0
