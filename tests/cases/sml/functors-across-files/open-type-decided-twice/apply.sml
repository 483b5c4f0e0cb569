structure Numbers = Stack ()
val () = Numbers.items := [1]
