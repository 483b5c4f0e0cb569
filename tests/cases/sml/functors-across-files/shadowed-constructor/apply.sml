structure Reals = Shapes (type size = real val unit = 1.5)
structure Bytes = Again (type size = Word8.word val unit = 0w9 : Word8.word)
