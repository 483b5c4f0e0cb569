# Any module may write these cells, so what comes out of them is unknown.
val ints = ref ()
val text = ref ()
val doubler = ref ()
val list = ref ()
