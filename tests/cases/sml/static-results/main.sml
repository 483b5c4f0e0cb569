(* `corner` gives only constants, so its callers hide its result from the collector. `point` ends in a call of it, and
   would like both to return fields; but then `hold` would get a pair that was built again in the heap. *)
val hidden : int = size (CommandLine.name ()) div 1000
val sink : int list ref = ref []
fun churn (n : int) : unit = sink := List.tabulate (50, fn i => i + n)
fun say (n : int) : unit = print (Int.toString n ^ "\n")

fun corner (n : int) : int * int =
  if n > 10 then (say (#1 (corner (n - 7))); (5, 6)) else if n = 0 then (1, 2) else (3, 4)
fun point (n : int) : int * int = if n > 50 then (n, #2 (point (n - 50)) + 1) else corner n
val () = say (#1 (point (hidden + 60)))

val kept : (int * int) list ref = ref []
fun hold (p : int * int, n : int) : unit = if n = 0 then () else (churn n; hold (p, n - 1); kept := p :: !kept)
val () = hold (corner (hidden + 1), 1000)
val () = say (List.foldl (fn ((a, b), sum) => sum + a + b) 0 (!kept))
