(* Copies of the stack. *)

structure Stack =
struct
  (* Or else `false`, where `capture` returns again. The compiler assumes nothing of how an exception is represented. *)
  type frames = exn

  val () = (_prim "expect_captures" : unit -> unit) ()

  val capture = _prim "capture" : unit -> frames
  val resume = _prim "resume" : frames -> unit
  val restart = _prim "restart" : (bool -> unit) -> unit

  fun isResumed (frames : frames) : bool = (_prim "identical" : frames * bool -> bool) (frames, false)

  (* Follows `resume` and `restart`. *)
  fun unreachable () : 'a = raise Match
end
