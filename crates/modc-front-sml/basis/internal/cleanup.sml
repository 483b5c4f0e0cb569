(* What must happen as the program ends. *)

structure Cleanup :
sig
  val atExit : (unit -> unit) -> unit
  (* Calls each action once, the newest first, and then flushes the open streams. *)
  val run : unit -> unit
  (* Takes how to flush a stream that was just opened, and gives how to forget it. *)
  val track : (unit -> unit) -> unit -> unit
end =
struct
  type action = unit -> unit

  val actions : action list ref = ref []
  val isEnding = ref false
  val streams : action option ref list ref = ref []
  (* How many more streams may open before the closed ones are dropped from the list. *)
  val room = ref 16

  fun attempt (action : action) : unit = action () handle _ => ()

  fun atExit (action : action) : unit = if !isEnding then () else actions := action :: !actions

  fun flush [] = ()
    | flush (ref stream :: rest) = ((case stream of SOME action => attempt action | NONE => ()); flush rest)

  fun run () : unit =
    ( isEnding := true
    ; case !actions of
        action :: rest => (actions := rest; attempt action; run ())
      | [] => flush (!streams) )

  val atEnd = _prim "at_end" : (unit -> unit) -> unit
  val () = atEnd (fn () => run ())

  fun stillOpen [] = []
    | stillOpen (ref NONE :: rest) = stillOpen rest
    | stillOpen (stream :: rest) = (room := !room + 1; stream :: stillOpen rest)

  fun track (action : action) : action =
    let
      val stream = ref (SOME action)
    in
      if !room > 0 then room := !room - 1 else (room := 16; streams := stillOpen (!streams));
      streams := stream :: !streams;
      fn () => stream := NONE
    end
end
