val constant = fn x => fn u => x
val force = fn f => f ()
val other = force (constant (fn a => a))
val chosen = force (constant (fn b => b))
