val waiting : int -> string * int MLton.Weak.t = Library.weak "not yet"
val (_, pointer) = Library.weak "now" 1
fun save () = MLton.World.save "world"
val status = save ()
