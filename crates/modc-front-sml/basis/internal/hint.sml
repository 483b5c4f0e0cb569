(* What the library tells the optimiser. Neither is any code. *)

structure Hint =
struct
  (* Begins a branch that is seldom taken, so that a loop around it keeps its variables in registers. *)
  val unlikely = _prim "unlikely" : unit -> unit
  (* Begins a function that clients should call and not clone, as a copy would be no faster. *)
  val outOfLine = _prim "out_of_line" : unit -> unit
end
