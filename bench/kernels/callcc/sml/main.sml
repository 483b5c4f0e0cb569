(* Each round captures its continuation and throws to it, first on a shallow stack and then twenty calls down. *)

structure Cont = MLton.Cont

fun firstAbove (limit : int, items : int list) : int =
  Cont.callcc (fn found => (List.app (fn item => if item > limit then Cont.throw (found, item) else ()) items; 0))

fun loop (0, total) = total
  | loop (n, total) = loop (n - 1, (total + firstAbove (n mod 4, [1, 2, 3, 4])) mod 1000003)

fun descend (0, action) = action ()
  | descend (depth, action) = 1 + descend (depth - 1, action)

val () = app (fn depth => print (Int.toString (descend (depth, fn () => loop (5000000, 0))) ^ "\n")) [0, 20]
