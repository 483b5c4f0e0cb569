val first = fn x y => x
val one = fn a => a
val two = fn b => b
val chosen = first one two
