(* The place is the user's call, though the library raises it and another handler comes between. *)
exception Other
fun parse text = valOf (Int.fromString text) + 1
val () = print (Int.toString (parse "x"))
  handle Other => ()
