structure Reals = Outer (type item = real)
val same = Reals.Inner.Node [] = Reals.Inner.Leaf
