(* `src/lower/convert.rs` calls this where a wide string is used as a vector, or the reverse. *)

structure WidePolyVector = PolyVector (WideCharVector)
