structure Numbers = Stack ()
val () = app Numbers.push [1, 2]
structure Texts = Stack ()
val () = Texts.push "a"
structure Later = Stack ()
structure Deep = Undecided ()
structure Reals = History (type t = real val first = 1.5 val show = Real.toString)
structure Bytes = History (type t = Word8.word * string val first = (0wxFF : Word8.word, "!")
                           fun show (byte, text) = Word8.toString byte ^ text)
