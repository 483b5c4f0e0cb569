(* A program from `modc mlton` has this file in place of uncaught.sml. *)

(*@ required if-mlton *)
val () = MLton'Exn.setTopLevelHandler MLton'Exn.defaultTopLevelHandler
