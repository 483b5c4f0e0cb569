fun double x = x + x
val three = double 1.5
