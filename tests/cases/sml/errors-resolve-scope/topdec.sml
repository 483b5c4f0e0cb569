fun double x = x + x
signature S = sig end
val three = double 1.5
