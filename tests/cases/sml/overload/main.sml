fun say text = print (text + "\n")
val () = app say [show 1, show 2.5, show "three", show [(), ()], show [1], show 0wxff, inner]
fun double x = show (x + x)
val () = say (double 4)
val (a, b) = (1, 2) + (30, 40)
val () = say (String.concatWith " " (map show [a, b]) + " " + show (0.5 + 1.0))
structure T = Twice (val n = 6)
val () = say T.text
