structure Maths = struct fun double x = x + x fun first r = #1 r end
structure Use = struct val three = Maths.double (Maths.first (1.5, ())) end
val () = print (Real.toString Use.three ^ "\n")
