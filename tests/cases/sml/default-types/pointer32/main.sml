structure P = MLton.Pointer
val (low, high) = (P.add (P.null, 0w8), P.add (P.null, 0w24))
val back = P.diff (low, high)
val () = print (Word.toString back ^ " " ^ Bool.toString (P.add (high, back) = low andalso P.sub (low, back) = high) ^ "\n")
