structure Names = Table (type key = string val name = "names")
functor PairTable (eqtype t) = Table (type key = t * t val name = "pairs")
(* Neither changes what the functors mean. *)
nonfix |>
fun wrap () = "another"
val () = print "names\n"
