(* A comment
   of two lines, with a (* nested *) one and a val in it. *)
functor Twice (val step : int -> int) =
struct
  fun run (x : int) : int = step (step x)
end
