val () = print (Real.toString (#1 reals) ^ "\n")
