(* The front end finds the substructures, and the whole, in internal/mlton/. *)

structure Unsafe = struct end
