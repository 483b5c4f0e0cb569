(* Where one copy of a polymorphic function serves several types, each arm of a dispatch reads a field as its own type.
   A pass that moves such a load above the dispatch must not keep that type. *)
val hidden : int = size (CommandLine.name ()) div 1000
val sink : int list ref = ref []
fun churn (n : int) : unit = sink := List.tabulate (50, fn i => i + n)
fun say (n : int) : unit = print (Int.toString n ^ "\n")
fun fresh (n : int) : string = Int.toString (n + hidden) ^ "!"
datatype 'a box = Box of 'a * int | Empty

(* A function that names `times256` a few times weighs too much to be copied for each use. *)
fun times4 (f : int -> unit) : unit = (f 0; f 1; f 2; f 3)
fun times16 (f : int -> unit) : unit = (times4 f; times4 f; times4 f; times4 f)
fun times64 (f : int -> unit) : unit = (times16 f; times16 f; times16 f; times16 f)
fun times256 (f : int -> unit) : unit = (times64 f; times64 f; times64 f; times64 f)
fun often (n : int) : unit = times64 (fn i => churn (n + i))

fun choose (f : 'a box -> int) (a : 'a) (b : 'a) : int =
  let val box = if hidden = 0 then Box (a, 0) else (churn 1; Box (b, 1))
  in times256 often; times256 ignore; times256 ignore; times256 ignore; f box end
val () = say (choose (fn Box (n, k) => n + k | Empty => 0) (hidden + 1) 2)
val () = say (choose (fn Box (s, k) => ord (String.sub (s, k)) | Empty => 0) (fresh 34) "b")
val () = say (choose (fn Box (n, k) => n - k | Empty => 0) (hidden + 5) 2)

fun deep (f : 'a box -> int) (box : 'a box) (n : int) : int =
  if n = 0 then f box else (times256 ignore; times256 ignore; 1 + deep f box (n - 1))
val () = say (deep (fn Box ((a, _), k) => a + k | Empty => 0) (Box ((hidden + 3, 4), hidden)) 2)
val () = say (deep (fn Box (_, k) => k | Empty => 0) (Box (hidden + 5, hidden)) 2)
val () = say (deep (fn Box (x, k) => floor x + k | Empty => 0) (Box (real hidden + 2.5, hidden)) 2)
