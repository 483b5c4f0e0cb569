structure Cont = MLton.Cont
structure Thread = MLton.Thread

(* The body of a `callcc` is in tail position. *)
fun spin 0 = 0
  | spin n = Cont.callcc (fn _ => spin (n - 1))
val () = print (Int.toString (spin 5000000) ^ "\n")

(* A capture at each level of a recursion costs only the new frames. *)
fun deep 0 = 0
  | deep n = 1 + Cont.callcc (fn k => Cont.throw (k, deep (n - 1)))
val () = print (Int.toString (deep 50000) ^ "\n")

(* Each thread starts the next on an empty stack, and is forgotten. *)
fun chain (last : unit Thread.t, n) : unit =
  Thread.switch (fn _ => if n = 0 then Thread.prepare (last, ()) else Thread.prepare (Thread.new chain, (last, n - 1)))
val () = (Thread.switch (fn self => Thread.prepare (Thread.new chain, (self, 3000000))); print "chained\n")
