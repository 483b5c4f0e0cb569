(* The first file of every session of `modc repl`. Phrases do not see it. *)

structure Session :
sig
  val use : string -> unit
  (* Follows each phrase, with a name for that and the values that are to be shown. *)
  val finish : string * 'a -> unit
  (* Stops the phrase that is running, past its handlers. *)
  val abandon : unit -> unit
end =
struct
  val finished = ref ""
  val used : string list ref = ref []

  fun use (path : string) : unit = used := path :: !used

  (* `Process::step` reads this. *)
  fun outcome (values : 'a) () : string * 'a * string vector =
    ( TextIO.flushOut TextIO.stdOut handle _ => ()
    ; (!finished, values, Vector.fromList (rev (!used))) before (finished := ""; used := []) )

  fun expect (values : 'a) : unit = (_prim "after_step" : (unit -> string * 'a * string vector) -> unit) (outcome values)

  fun finish (name : string, values : 'a) : unit = (expect values; finished := name)

  fun abandon () : unit =
    (_prim "restart" : (bool -> unit) -> unit) (fn _ => (_prim "print_error" : string -> unit) "\nInterrupted\n")

  val () = expect ()
end
