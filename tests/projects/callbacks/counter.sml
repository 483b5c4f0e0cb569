(* An export of another module, whose table nothing else mentions after this file. *)
structure Counter =
struct
  val count = ref 0
  val table = Vector.tabulate (100, fn i => Int.toString (i * i))
  val () = _export "tick" : (int -> unit) -> unit; (fn i => count := !count + size (Vector.sub (table, i)))
end
