(* A copy would not share its updates, and only characters make a string. *)
val cell : char vector ref = (fn (r : string ref) => r) (ref "")
val text : string = Vector.fromList [1, 2]
val bytes : Word8Vector.vector = Vector.fromList [#"a"]
val wide : WideChar.char vector = Int.toString 1
val pair : string * int = (fn x => x) (Vector.fromList [], "one")
