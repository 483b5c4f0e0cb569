val id = fn x => x
val other = id (fn a => a)
val chosen = id (fn b => b)
