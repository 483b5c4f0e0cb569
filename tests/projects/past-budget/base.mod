fun compose f g x = f (g x)
fun hide x = let fun last xs = case xs of [y] => y | _ :: rest => last rest end in last [(), 0.5, x]
