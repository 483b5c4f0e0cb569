(* The first file of every session of `modc repl`. Phrases do not see it. *)

structure Session :
sig
  val use : string -> unit
  (* Follows each phrase, with the values that are to be shown. *)
  val finish : 'a -> unit
  (* Stops the phrase that is running, past its handlers. *)
  val abandon : unit -> unit
end =
struct
  val isFinished = ref false
  val used : string list ref = ref []

  fun use (path : string) : unit = used := path :: !used

  (* `Process::step` reads this. *)
  fun outcome (values : 'a) () : bool * 'a * string vector =
    ( TextIO.flushOut TextIO.stdOut handle _ => ()
    ; (!isFinished, values, Vector.fromList (rev (!used))) before (isFinished := false; used := []) )

  fun expect (values : 'a) : unit = (_prim "after_step" : (unit -> bool * 'a * string vector) -> unit) (outcome values)

  fun finish (values : 'a) : unit = (expect values; isFinished := true)

  fun abandon () : unit =
    (_prim "restart" : (bool -> unit) -> unit) (fn _ => (_prim "print_error" : string -> unit) "\nInterrupted\n")

  val () = expect ()
end
