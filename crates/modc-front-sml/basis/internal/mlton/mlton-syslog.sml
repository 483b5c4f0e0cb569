structure MLton'Syslog :> MLTON_SYSLOG =
struct
  structure Lib =
  struct
    val openlog = _import "openlog" : pointer * C.int * C.int -> unit;
    val syslog = _import "modc_c_syslog" : C.int * string -> unit;
    val closelog = _import "closelog" : unit -> unit;
    val strdup = _import "strdup" : string -> pointer;
    val free = _import "free" : pointer -> unit;
  end

  type openflag = int
  val CONS : int = _const "LOG_CONS"
  val NDELAY : int = _const "LOG_NDELAY"
  val NOWAIT : int = _const "LOG_NOWAIT"
  val ODELAY : int = _const "LOG_ODELAY"
  val PERROR : int = _const "LOG_PERROR"
  val PID : int = _const "LOG_PID"

  type facility = int
  val AUTHPRIV : int = _const "LOG_AUTHPRIV"
  val CRON : int = _const "LOG_CRON"
  val DAEMON : int = _const "LOG_DAEMON"
  val KERN : int = _const "LOG_KERN"
  val LOCAL0 : int = _const "LOG_LOCAL0"
  val LOCAL1 : int = _const "LOG_LOCAL1"
  val LOCAL2 : int = _const "LOG_LOCAL2"
  val LOCAL3 : int = _const "LOG_LOCAL3"
  val LOCAL4 : int = _const "LOG_LOCAL4"
  val LOCAL5 : int = _const "LOG_LOCAL5"
  val LOCAL6 : int = _const "LOG_LOCAL6"
  val LOCAL7 : int = _const "LOG_LOCAL7"
  val LPR : int = _const "LOG_LPR"
  val MAIL : int = _const "LOG_MAIL"
  val NEWS : int = _const "LOG_NEWS"
  val SYSLOG : int = _const "LOG_SYSLOG"
  val USER : int = _const "LOG_USER"
  val UUCP : int = _const "LOG_UUCP"

  type loglevel = int
  val EMERG : int = _const "LOG_EMERG"
  val ALERT : int = _const "LOG_ALERT"
  val CRIT : int = _const "LOG_CRIT"
  val ERR : int = _const "LOG_ERR"
  val WARNING : int = _const "LOG_WARNING"
  val NOTICE : int = _const "LOG_NOTICE"
  val INFO : int = _const "LOG_INFO"
  val DEBUG : int = _const "LOG_DEBUG"

  val union = _prim "word_or" : int * int -> int

  (* C keeps the address of the name, so that lies outside the heap. *)
  val name : pointer ref = ref (C.null ())

  fun openlog (new : string, flags : openflag list, facility : facility) : unit =
    let
      val copy = SystemCall.pointer (fn () => Lib.strdup new)
    in
      Lib.openlog (copy, C.fromInt (List.foldl union 0 flags), C.fromInt facility);
      Lib.free (!name);
      name := copy
    end

  fun log (level : loglevel, message : string) : unit = Lib.syslog (C.fromInt level, message)
  val closelog = Lib.closelog
end
