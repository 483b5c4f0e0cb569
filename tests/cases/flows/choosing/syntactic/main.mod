val one = fn a => 1
val two = fn b => 2
val chosen = (two (); one ())
