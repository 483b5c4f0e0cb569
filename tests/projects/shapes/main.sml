fun show (n : int) : unit = print (Int.toString n ^ "\n")
val () = show (Plus.run 1 + offset)
val () = show (Hash.mix 3)
