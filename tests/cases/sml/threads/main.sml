open MLton.Thread
fun line text = print (text ^ "\n")

val ready : Runnable.t list ref = ref []
fun add thread = ready := !ready @ [thread]
fun next () = hd (!ready) before ready := tl (!ready)
fun yield () = switch (fn self => (add (prepare (self, ())); next ()))
fun spawn action = add (prepare (new (fn () => (action (); switch (fn _ => next ()))), ()))

(* Only the threads read this, after the code that names it has ended. *)
val names = Vector.tabulate (3, fn i => "thread " ^ Int.toString i)
fun count (_, 0) = []
  | count (i, n) = (yield (); line (Vector.sub (names, i)); n) :: count (i, n - 1)
val () = List.app (fn i => spawn (fn () => line (Int.toString (length (count (i, i + 1)))))) [0, 1, 2]
val () = yield ()
val () = MLton.GC.collect ()
val () = while not (null (!ready)) do yield ()

(* Each thread has handlers of its own. *)
val () = spawn (fn () => (yield (); raise Div) handle Div => line "inner")
val () = (yield (); yield (); raise Div) handle Div => line "outer"

val () = line (switch (fn self => prepare (prepend (self, Int.toString), 5)))
val () = switch (fn self => prepare (prepend (self, fn () => raise Fail "in the thread"), ())) handle Fail text => line text
val () = switch (fn _ => raise Fail "in the switch") handle Fail text => line text
val () = switch (fn _ => switch (fn _ => next ())) handle Fail text => line text
val () = switch (fn self => (prepare (self, ()); prepare (self, ()))) handle Fail text => line text
val () = line (case atomicState () of AtomicState.NonAtomic => "not atomic" | _ => "atomic")

val () = switch (fn _ => prepare (new line, "returns"))
