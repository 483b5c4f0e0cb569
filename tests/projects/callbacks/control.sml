(* Continuations and threads on both sides of calls of C. The files before this one run with them in the program. *)
structure Thread = MLton.Thread

(* A generator that the top level starts, and that callbacks at several depths go on with. *)
val (producer, consumer) : unit Thread.t option ref * int Thread.t option ref = (ref NONE, ref NONE)
fun yield n = Thread.switch (fn self => (producer := SOME self; Thread.prepare (valOf (!consumer), n)))
fun produce n = let val kept = Int.toString n in yield n; produce (valOf (Int.fromString kept) + 1) + 0 end
val () = producer := SOME (Thread.new (fn () => ignore (produce 1)))
fun next () = Thread.switch (fn self => (consumer := SOME self; Thread.prepare (valOf (!producer), ())))

fun nest 0 = (MLton.GC.collect (); next ())
  | nest n =
      let
        val earlier = Int.toString (next ())
        fun pad 0 = raise Stop (descend (n - 1))
          | pad k = pad (k - 1) + garbage k
        val below = pad (n * 20) handle Stop below => below
      in
        valOf (Int.fromString earlier) + below + next ()
      end
val () = _export "level" : (int -> int) -> unit; nest
val () = say (map Int.toString [next (), descend 4, next ()])

(* One that is resumed in the callback that captured it. *)
fun thrice () =
  let
    val (again, rounds) = (ref NONE, ref (0 : Int32.int))
    val () = MLton.Cont.callcc (fn k => again := SOME k)
  in
    rounds := !rounds + 1; if !rounds < 3 then MLton.Cont.throw (valOf (!again), ()) else !rounds
  end
val () = (setAnswer thrice; say [Int32.toString (ask ())])

(* One that leaves C's frames behind, and one that would return to them too late. *)
val () = say [MLton.Cont.callcc (fn k => (setAnswer (fn () => MLton.Cont.throw (k, "left")); Int32.toString (ask ())))]
val late : Int32.int MLton.Cont.t option ref = ref NONE
val () = (setAnswer (fn () => MLton.Cont.callcc (fn k => (late := SOME k; 7))); say [Int32.toString (ask ())])
val () = MLton.Cont.throw (valOf (!late), 8)
