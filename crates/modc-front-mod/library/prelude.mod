# The names that every module sees. A primitive that is bound by `val` is expanded where it is called.

val show = @show
val not = @not
val ref = @ref

fun print v = @print (if @is_string v then v else @show v)
fun println v = (print v; @print "\n")

fun compare a b = if a < b then -1 else if a > b then 1 else 0
fun min a b = if b < a then b else a
fun max a b = if b > a then b else a
