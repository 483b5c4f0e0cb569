# A handler that any module may replace.
export set, fire, twice

val current = ref (fn x => x)

fun set f = current := f
fun fire x = (!current) x
fun twice f x = f (f x)
