(* It decides only a part of a type. *)
val () = right := Option.map (fn x => (x, [])) (!left)
fun latest () = hd (!reals)
structure Again = Hooks
