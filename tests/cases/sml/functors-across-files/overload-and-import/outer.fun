(* The annotations of the other file still hold for its functor. *)
functor Outer (type t val show : t -> string) =
  Inner (type t = t * real fun show' (x, _) = "<" ^ show x ^ ">" val show = show' fun toReal (_, r : real) = r)
