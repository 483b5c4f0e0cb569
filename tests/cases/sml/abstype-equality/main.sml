abstype t = T of int with fun make n = T n val same = op = end
val () = print (Bool.toString (make 1 = make 1) ^ " " ^ Bool.toString (same (make 1, make 2)) ^ "\n")
