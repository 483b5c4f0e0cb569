(* What was printed before an uncaught exception is not lost. *)
exception Unexpected of int
val () = print "before\n"
val () = raise Unexpected 1
val () = print "after\n"
