val () = a := [1]
val () = b := [!c]
val same : bool = !d = !d
