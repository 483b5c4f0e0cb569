signature MLTON_PROC_ENV =
sig
  type gid

  val setenv : {name : string, value : string} -> unit
  val setgroups : gid list -> unit
end

signature MLTON_RLIMIT =
sig
  structure RLim :
  sig
    type t
    val castFromSysWord : word64 -> t
    val castToSysWord : t -> word64
  end

  val infinity : RLim.t

  type t
  val coreFileSize : t  val cpuTime : t  val dataSize : t  val fileSize : t  val lockedInMemorySize : t
  val numFiles : t  val numProcesses : t  val residentSetSize : t  val stackSize : t  val virtualMemorySize : t

  val get : t -> {hard : RLim.t, soft : RLim.t}
  val set : t * {hard : RLim.t, soft : RLim.t} -> unit
end

signature MLTON_SYSLOG =
sig
  type openflag
  val CONS : openflag  val NDELAY : openflag  val NOWAIT : openflag  val ODELAY : openflag  val PERROR : openflag
  val PID : openflag

  type facility
  val AUTHPRIV : facility  val CRON : facility  val DAEMON : facility  val KERN : facility  val LOCAL0 : facility
  val LOCAL1 : facility  val LOCAL2 : facility  val LOCAL3 : facility  val LOCAL4 : facility  val LOCAL5 : facility
  val LOCAL6 : facility  val LOCAL7 : facility  val LPR : facility  val MAIL : facility  val NEWS : facility
  val SYSLOG : facility  val USER : facility  val UUCP : facility

  type loglevel
  val EMERG : loglevel  val ALERT : loglevel  val CRIT : loglevel  val ERR : loglevel  val WARNING : loglevel
  val NOTICE : loglevel  val INFO : loglevel  val DEBUG : loglevel

  val openlog : string * openflag list * facility -> unit
  val log : loglevel * string -> unit
  val closelog : unit -> unit
end
