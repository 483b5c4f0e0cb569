(* The file that has decided is hidden from this one. *)
val () = a := ["one"]
val () = c := [!b]
val () = d := [1.5]
datatype late = Late
val () = e := [Late]
fun any (x : 'a) : unit = e := [x]
