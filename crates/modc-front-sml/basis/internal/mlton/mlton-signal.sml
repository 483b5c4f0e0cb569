(* Handlers and masks can be described, but not put in force. *)

structure MLton'Signal :> MLTON_SIGNAL where type t = PosixSignal.signal =
struct
  type t = PosixSignal.signal
  type signal = t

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

    val block = _prim "unoffered MLton.Signal.Mask.block" : t -> unit
    val getBlocked = _prim "unoffered MLton.Signal.Mask.getBlocked" : unit -> t
    val setBlocked = _prim "unoffered MLton.Signal.Mask.setBlocked" : t -> unit
    val unblock = _prim "unoffered MLton.Signal.Mask.unblock" : t -> unit
  end

  val prof = PosixSignal.Signal (_const "SIGPROF")
  val vtalrm = PosixSignal.Signal (_const "SIGVTALRM")
  val restart = ref true

  val getHandler = _prim "unoffered MLton.Signal.getHandler" : t -> Handler.t
  val handled = _prim "unoffered MLton.Signal.handled" : unit -> Mask.t
  val setHandler = _prim "unoffered MLton.Signal.setHandler" : t * Handler.t -> unit
  val suspend = _prim "unoffered MLton.Signal.suspend" : Mask.t -> unit
end

structure MLton'Itimer : MLTON_ITIMER =
struct
  datatype t = Prof | Real | Virtual

  fun signal (timer : t) : PosixSignal.signal =
    case timer of Prof => MLton'Signal.prof | Real => PosixSignal.alrm | Virtual => MLton'Signal.vtalrm
  val set = _prim "unoffered MLton.Itimer.set" : t * {interval : Time.time, value : Time.time} -> unit
end
