(* A program from `modc mlton` has this file in place of uncaught.sml. *)

val () = MLton'Exn.setTopLevelHandler MLton'Exn.defaultTopLevelHandler
