val total = sum [1, 2] * 2
val () = print (Int.toString total ^ "\n")
