val id = fn x => x
val chosen = fn a => a
do (id chosen; id (fn b => b))
