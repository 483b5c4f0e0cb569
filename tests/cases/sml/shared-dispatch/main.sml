(* So many calls have so many targets that the later ones share a dispatcher. It returns an unboxed float, also from
   the one target that is unknown and gives a box. *)
val hidden : int = size (CommandLine.name ()) div 1000
fun adder (k : int) : int -> real = fn n => real (n + k)
fun four (k : int) : (int -> real) list = [adder k, adder (k + 1), adder (k + 2), adder (k + 3)]
fun sixteen (k : int) : (int -> real) list = four k @ four (k + 4) @ four (k + 8) @ four (k + 12)
val targets : (int -> real) list = !hook :: sixteen hidden @ sixteen (hidden + 16)

val total : real ref = ref 0.0
fun call (f : int -> real) : unit = let val x : real = f 1 in total := !total + x end
fun call4 (f : int -> real) : unit = (call f; call f; call f; call f)
fun call16 (f : int -> real) : unit = (call4 f; call4 f; call4 f; call4 f)
fun call48 (f : int -> real) : unit = (call16 f; call16 f; call16 f)
fun report (n : int) : unit =
  (total := 0.0; call48 (List.nth (targets, n)); print (Int.toString (floor (!total)) ^ "\n"))
val () = List.app report [0, 1, 32]
