fun add (a, b) = a + b
val square = fn n => n * n
fun sums n = Events.fold add (n, 0) + Events.fold (fn (a, b) => square a + b) (n, 0)

val () = Events.handler := (fn n => sums n)
val () = print (Int.toString (Events.fire (length (CommandLine.arguments ()))))
