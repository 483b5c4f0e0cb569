val id = fn x => x
val chosen = id (fn a => a)
