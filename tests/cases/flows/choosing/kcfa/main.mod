fun delay f x = fn u => f x
fun force g = g ()
val other = force (delay (fn p => 0) (fn a => a))
val chosen = force (delay (fn q => q) (fn b => b))
