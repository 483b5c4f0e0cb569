(* Any later file may set these, so their contents are unknown. *)
val level : real ref = ref 7.5
val hook : (int -> real) ref = ref (fn _ => 0.0)
