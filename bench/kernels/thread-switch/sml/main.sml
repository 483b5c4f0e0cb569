(* Two threads hand a number back and forth, and then eight take turns through a queue, each some calls deep. *)

structure Thread = MLton.Thread
datatype partner = Partner of (int * partner) Thread.t

fun pingPong (switches : int) : int =
  Thread.switch (fn main =>
    let
      fun play (0, _) = Thread.switch (fn _ => Thread.prepare (main, switches))
        | play (n, Partner other) = play (Thread.switch (fn self => Thread.prepare (other, (n - 1, Partner self))))
    in
      Thread.prepare (Thread.new play, (switches, Partner (Thread.new play)))
    end)

val front : Thread.Runnable.t list ref = ref []
val back : Thread.Runnable.t list ref = ref []
fun add thread = back := thread :: !back
fun next () = case !front of thread :: rest => (front := rest; thread) | [] => (front := rev (!back); back := []; next ())
fun yield () : unit = Thread.switch (fn self => (add (Thread.prepare (self, ())); next ()))

fun descend (0, action) = action ()
  | descend (depth, action) = 1 + descend (depth - 1, action)

fun roundRobin (rounds : int) : int =
  let
    val total = ref 0
    fun work 0 = 0
      | work n = (yield (); total := !total + 1; work (n - 1))
    fun start depth = (ignore (descend (depth, fn () => work rounds)); Thread.switch (fn _ => next ()) : unit)
  in
    List.app (fn depth => add (Thread.prepare (Thread.new start, 5 * depth))) [1, 2, 3, 4, 5, 6, 7];
    ignore (work (rounds + 1));
    !total
  end

val () = print (Int.toString (pingPong 10000000) ^ " " ^ Int.toString (roundRobin 1000000) ^ "\n")
