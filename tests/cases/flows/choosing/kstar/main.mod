val id = fn x => x
val wrap = fn y => id y
val other = wrap (fn a => a)
val chosen = wrap (fn b => b)
