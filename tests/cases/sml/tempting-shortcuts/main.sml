(* No analysis knows it. *)
val zero = if CommandLine.name () = "" then 1 else 0

(* Parameters that only look invariant. *)
val () = show [nested (fn x => x * 3) (3 + zero), delayed (fn x => x + 1, 3 + zero)]
val () = show (partial (fn x => x) (5 + zero))
val () = show (List.tabulate (6, fn n => swapped (fn x => x + 1, fn x => x * 2, n)))

(* One call meets closures without an environment, with an int or a real in it, a constructor, a primitive, a partial
   application and a function whose tuple is passed flat. *)
datatype shape = Pair of int * int | Sum of int
fun flat (a, b) = Sum (a - b)
fun scaled k (a, b) = Sum (k * a + b)
fun choose (i, k, r) =
  case i of
    0 => (fn (a, _) => Sum a)
  | 1 => (fn (a, b) => Pair (a + k, b))
  | 2 => (fn (_, b) => Sum (if r > 1.0 then b else ~b))
  | 3 => Pair
  | 4 => Sum o op +
  | 5 => scaled k
  | _ => flat
fun size (Pair (a, b)) = 100 * a + b
  | size (Sum n) = n
val () = show (List.tabulate (7, fn i => size (choose (i + zero, 7 + i, if i = zero then 0.5 else 1.5) (3, 4))))

(* Two names for one object, with collections between the write through one and the read through the other. *)
val cell = ref [0]
val () = show (touch (cell, cell) @ touch (cell, ref []))
fun aliases n =
  let
    val a = Array.array (2, [n])
    val b = if n > zero then a else Array.array (2, [])
    val both = (a, fn () => b)
    val first = Array.sub (a, 0)
  in
    ignore (churn 30);
    Array.update (#2 both (), 0, [n + 1]);
    ignore (churn 30);
    first @ Array.sub (#1 both, 0) @ [if a = b then 1 else 0]
  end
val () = show (aliases 5 @ aliases 0)
fun counters n =
  let
    val r = ref 0.5
    val (up, read) = (fn () => r := !r + 1.0, fn () => !r)
    fun loop (0, _) = ()
      | loop (i, s) = (up (); ignore (churn 5); s := !s * 2.0; loop (i - 1, s))
  in
    loop (n, if n > 1 then r else ref 1.0);
    if read () > 10.0 then 1 else 0
  end
val () = show [counters (1 + zero), counters (3 + zero)]
