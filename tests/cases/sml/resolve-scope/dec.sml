fun sum (r : {a : real, b : real}) = let val a = #a r fun twice x = x + x in a + #b r + real (twice 2) end
val () = print (Real.toString (sum {a = 0.5, b = 1.0}) ^ "\n")
