val waiting : CharArray.array -> string * char array = Library.poly "not yet"
val (_, letters) = Library.poly "now" (CharArray.array (1, #"a"))
fun save () = MLton.World.save "world"
val status = save ()
