local open Terms in val rule = Match (Tree.leaf, 1) end
val safe = Syntax.first (1, 2) handle Syntax.Bad => 0
