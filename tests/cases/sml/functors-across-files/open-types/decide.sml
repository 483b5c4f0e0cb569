val () = Later.push 2.5
val () = Deep.Inner.push (0w7 : Word64.word, "deep")
val () = Reals.Past.push 3.25
