val () = Numbers.items := ["one"]
