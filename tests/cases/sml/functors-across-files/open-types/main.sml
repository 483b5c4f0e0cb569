val () = Later.push 0.25
val () = print (Int.toString (foldl op + 0 (!Numbers.items)) ^ " " ^ concat (!Texts.items) ^ "\n")
val () = print (Real.toString (foldl op + 0.0 (!Later.items)) ^ " " ^ Int.toString (Later.depth ()) ^ "\n")
val () = app (fn (word, text) => print (Word64.toString word ^ " " ^ text ^ "\n")) (!Deep.Inner.items)
val () = print (Reals.shown () ^ " " ^ Bytes.shown () ^ "\n")
