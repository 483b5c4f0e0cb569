structure Strings = Tree (type item = string)
structure Reals = Tree (type item = real)
structure Words = Pairs (type half = Word64.word)
structure Cells = Compared (type key = real ref)
