(* What must happen as the program ends. *)

structure Cleanup :
sig
  val atExit : (unit -> unit) -> unit
  (* Calls each action once, the newest first, and then flushes the open streams. Says whether their output is safe. *)
  val run : unit -> bool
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

  val printError = _prim "print_error" : string -> unit

  (* Other failures mean that the reader has gone or the descriptor was closed. *)
  fun losesData (error : int) : bool =
    error = _const "EIO" orelse error = _const "EFBIG" orelse error = _const "ENOSPC" orelse error = _const "EDQUOT"

  fun complain (name : string, cause : string) : bool =
    (printError ("cannot write to " ^ name ^ ": " ^ cause ^ "\n"); false)

  fun flushOne (action : action) : bool =
    (action (); true)
    handle SystemErrors.Io {name, cause = SystemErrors.SysErr (text, SOME (SystemErrors.Errno error)), ...} =>
             if name = StandardOutput.name then complain ("standard output", text)
             else if losesData error then complain (name, text)
             else true
         | _ => true

  fun flush ([] : action option ref list, isSafe : bool) : bool = isSafe
    | flush (ref NONE :: rest, isSafe) = flush (rest, isSafe)
    | flush (ref (SOME action) :: rest, isSafe) = flush (rest, flushOne action andalso isSafe)

  (* Standard output is the oldest stream, and so the last: a closed pipe there stops the program. *)
  fun run () : bool =
    ( isEnding := true
    ; case !actions of
        action :: rest => (actions := rest; attempt action; run ())
      | [] => flush (!streams, true) )

  (* A program that is out of memory, or whose reader has gone, is in no state for its actions. *)
  val atEnd = _prim "at_end" : (bool -> bool) -> unit
  val () = atEnd (fn isInOrder => if isInOrder then run () else flush (!streams, true))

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
