export kept

val kept = ref ()
