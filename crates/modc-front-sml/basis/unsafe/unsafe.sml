(* The front end finds the substructures, and the whole, in internal/mlton/. *)

(*@ in-parts *)
structure Unsafe = struct end
