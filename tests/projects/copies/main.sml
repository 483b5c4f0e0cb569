val _ = Right.grow ["a", "b", "a"]
