(* The code that checks this result is too large to be cloned, so its callers know it by its summary alone. That
   describes a tuple made by typed code, which holds its real unboxed, and must not pass for one made by untyped code. *)
type four = int * int * int * int
type sixteen = four * four * four * four
type large = sixteen * sixteen * sixteen * sixteen
structure Tools = _import "Tools" : sig val make : int -> real * (int -> int) * large * large end
val (r, f, _, _) = Tools.make (length (CommandLine.arguments ()))
val () = print (Real.toString r ^ " " ^ Int.toString (f 1) ^ "\n")
