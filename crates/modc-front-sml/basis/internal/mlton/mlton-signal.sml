(* The runtime only notes a signal. Its handler runs at the next poll, and is given the thread that was interrupted. *)

structure MLton'Signal :> MLTON_SIGNAL where type t = PosixSignal.signal =
struct
  structure Lib =
  struct
    val sigprocmask = _import "sigprocmask" : C.int * bytes * bytes -> C.int;
    val sigsuspend = _import "sigsuspend" : bytes -> C.int;
    val sigaddset = _import "sigaddset" : bytes * C.int -> C.int;
    val sigismember = _import "sigismember" : bytes * C.int -> C.int;
    val isIgnored = _import "modc_c_signal_is_ignored" : C.int -> C.int;
    val setIgnored = _import "modc_c_ignore_signal" : C.int * bool -> C.int;
    val note = _import "modc_c_note_signal" : C.int -> C.int;
    val takeNoted = _import "modc_c_take_signal" : unit -> C.int;
  end

  datatype signal = datatype PosixSignal.signal
  type t = signal

  val prof = Signal (_const "SIGPROF")
  val vtalrm = Signal (_const "SIGVTALRM")
  val restart = SystemCall.restarts

  structure Handler =
  struct
    datatype t = Default | Ignore | Handler of MLton'Thread.Runnable.t -> MLton'Thread.Runnable.t
    val default = Default
    val ignore = Ignore
    val handler = Handler
    fun simple (action : unit -> unit) : t = Handler (fn thread => (action (); thread))
    fun isDefault (handler : t) : bool = case handler of Default => true | _ => false
    fun isIgnore (handler : t) : bool = case handler of Ignore => true | _ => false
  end

  structure Mask =
  struct
    type t = signal -> bool
    fun some (signals : signal list) : t = fn signal => List.exists (fn listed => listed = signal) signals
    fun allBut (signals : signal list) : t = not o some signals
    fun all (_ : signal) : bool = true
    fun none (_ : signal) : bool = false
    fun isMember (mask : t, signal : signal) : bool = mask signal

    fun toSet (mask : t) : bytes =
      let
        val set = CStruct.new (_size "sigset_t")
        fun add (number : int) = if mask (Signal number) then ignore (Lib.sigaddset (set, C.fromInt number)) else ()
      in
        List.app add (List.tabulate (_const "NSIG" - 1, fn index => index + 1));
        set
      end

    (* Gives the signals that were blocked before. *)
    fun change (how : C.int, mask : t) : t =
      let
        val (new, old) = (toSet mask, CStruct.new (_size "sigset_t"))
      in
        SystemCall.unit (fn () => Lib.sigprocmask (how, new, old));
        fn Signal number => Lib.sigismember (old, C.fromInt number) = 1
      end

    fun block (mask : t) : unit = ignore (change (_const "SIG_BLOCK", mask))
    fun unblock (mask : t) : unit = ignore (change (_const "SIG_UNBLOCK", mask))
    fun setBlocked (mask : t) : unit = ignore (change (_const "SIG_SETMASK", mask))
    fun getBlocked () : t = change (_const "SIG_BLOCK", none)
  end

  (* Only the signals that are handled. *)
  val handlers : (signal * (MLton'Thread.Runnable.t -> MLton'Thread.Runnable.t)) list ref = ref []
  val isListening = ref false

  fun find (signal : signal) = Option.map #2 (List.find (fn (other, _) => other = signal) (!handlers))
  fun handled () : Mask.t = Mask.some (List.map #1 (!handlers))

  fun getHandler (signal as Signal number) : Handler.t =
    case find signal of
      SOME handler => Handler.Handler handler
    | NONE => if Lib.isIgnored (C.fromInt number) = 1 then Handler.Ignore else Handler.Default

  fun takeDue () =
    case C.toInt (Lib.takeNoted ()) of
      0 => []
    | number => case find (Signal number) of SOME handler => handler :: takeDue () | NONE => takeDue ()

  fun runHandlers () : unit =
    case (MLton'Thread.atomicBegin (); takeDue ()) of
      [] => MLton'Thread.atomicEnd ()
    | due =>
        MLton'Thread.atomicSwitch (fn interrupted =>
          Interrupts.asHandler (fn () =>
            List.foldl (fn (handler, thread) => handler thread) (MLton'Thread.prepare (interrupted, ())) due))

  fun setHandler (signal as Signal number, handler : Handler.t) : unit =
    let
      fun change (call : C.int -> C.int, entries) : unit =
        ( SystemCall.unit (fn () => call (C.fromInt number))
        ; handlers := entries @ List.filter (fn (other, _) => other <> signal) (!handlers) )
      fun listen () : unit = if !isListening then () else (isListening := true; Interrupts.listen runHandlers)
    in
      MLton'Thread.atomically (fn () =>
        case handler of
          Handler.Handler handler => (listen (); change (Lib.note, [(signal, handler)]))
        | other => change (fn number => Lib.setIgnored (number, Handler.isIgnore other), []))
    end

  fun suspend (mask : Mask.t) : unit = (ignore (Lib.sigsuspend (Mask.toSet mask)); Interrupts.poll ())
end
