(* What runs in the midst of other code, and the atomic sections that put it off. *)

structure Interrupts =
struct
  val depth = ref 0
  val isDeferred = ref false
  val isHandling = ref false
  val listeners : (unit -> unit) list ref = ref []

  val poll = _prim "poll" : unit -> unit
  val needsSignals = _prim "needs_signals" : unit -> unit
  val onInterrupt = _prim "on_interrupt" : (bool -> unit) -> unit

  fun deliver () : unit = (Hint.outOfLine (); isDeferred := false; List.app (fn listener => listener ()) (!listeners))

  fun beginAtomic () : unit = depth := !depth + 1
  fun endAtomic () : unit =
    (depth := !depth - 1; if !isDeferred andalso !depth = 0 then (Hint.unlikely (); deliver ()) else ())

  (* Every listener is called after any event, and finds out for itself whether it has work. *)
  fun listen (listener : unit -> unit) : unit =
    ( needsSignals ()
    ; if List.null (!listeners) then onInterrupt (fn _ => if !depth > 0 then isDeferred := true else deliver ()) else ()
    ; listeners := listener :: !listeners )

  (* Runs a handler or a finalizer. Its exception must not reach the code that it has interrupted. *)
  fun asHandler (action : unit -> 'a) : 'a =
    let val wasHandling = !isHandling
    in isHandling := true; (action () handle e => MLton'Exn.topLevelHandler e) before isHandling := wasHandling end
end
