(* The index and the length are converted too. *)
val letters : char vector = Vector.map Char.succ "abc"
val () = print (Int.toString (Vector.length "four" + size letters) ^ str (Vector.sub ("xy", 1)))
val () = print (str (String.sub (letters, 2)) ^ letters ^ "\n")
