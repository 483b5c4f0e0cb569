# Takeuchi's function in continuation-passing style.
fun tak x y z k =
  if y >= x then k z
  else tak (x - 1) y z (fn a => tak (y - 1) z x (fn b => tak (z - 1) x y (fn c => tak a b c k)))

val result = tak 12 8 4 (fn x => x)

do println result  # 5
