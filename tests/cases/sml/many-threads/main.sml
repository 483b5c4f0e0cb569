(* Major collections come while young and old stacks wait, each with old lists that nothing else reaches. *)
structure Thread = MLton.Thread

val front : Thread.Runnable.t list ref = ref []
val back : Thread.Runnable.t list ref = ref []
fun next () = case !front of thread :: rest => (front := rest; thread) | [] => (front := rev (!back); back := []; next ())
fun yield () : unit = Thread.switch (fn self => (back := Thread.prepare (self, ()) :: !back; next ()))

val sum = List.foldl op + 0
fun numbers n = List.tabulate (3, fn i => n + i)
val ballast = Array.array (64, Array.array (0, 0))

fun work (0, n) = List.app (fn round => (Array.update (ballast, n mod 64, Array.array (n mod 5 * 200, round)); yield ())) (numbers n @ numbers n)
  | work (depth, n) =
      let val (a, b, c, d) = (numbers n, numbers depth, numbers 1, numbers 2)
      in yield (); work (depth - 1, n); yield (); if sum a + sum b + sum c + sum d = 3 * (n + depth) + 21 then () else raise Fail "damaged" end

val finished = ref 0
fun start n = (work (n mod 20, n); finished := !finished + 1; Thread.switch (fn _ => next ()) : unit)
val () = back := List.tabulate (20000, fn n => Thread.prepare (Thread.new start, n))
val () = while !finished < 20000 do yield ()
val () = print "whole\n"
