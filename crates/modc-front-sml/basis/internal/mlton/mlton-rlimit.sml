structure MLton'Rlimit :> MLTON_RLIMIT =
struct
  structure Lib =
  struct
    val getrlimit = _import "getrlimit" : C.int * bytes -> C.int;
    val setrlimit = _import "setrlimit" : C.int * bytes -> C.int;
  end

  structure RLim =
  struct
    type t = _type "rlim_t"
    fun castFromSysWord (limit : word64) : t = limit
    fun castToSysWord (limit : t) : word64 = limit
  end

  val infinity : RLim.t = C.fromInt (_const "RLIM_INFINITY")

  type t = C.int
  val coreFileSize : t = _const "RLIMIT_CORE"
  val cpuTime : t = _const "RLIMIT_CPU"
  val dataSize : t = _const "RLIMIT_DATA"
  val fileSize : t = _const "RLIMIT_FSIZE"
  val lockedInMemorySize : t = _const "RLIMIT_MEMLOCK"
  val numFiles : t = _const "RLIMIT_NOFILE"
  val numProcesses : t = _const "RLIMIT_NPROC"
  val residentSetSize : t = _const "RLIMIT_RSS"
  val stackSize : t = _const "RLIMIT_STACK"
  val virtualMemorySize : t = _const "RLIMIT_AS"

  val softAt : int = #offset (_field "struct rlimit.rlim_cur")
  val hardAt : int = #offset (_field "struct rlimit.rlim_max")

  fun get (resource : t) : {hard : RLim.t, soft : RLim.t} =
    let
      val limits = CStruct.new (_size "struct rlimit")
    in
      SystemCall.unit (fn () => Lib.getrlimit (resource, limits));
      {hard = CStruct.get64 (limits, hardAt), soft = CStruct.get64 (limits, softAt)}
    end

  fun set (resource : t, {hard, soft} : {hard : RLim.t, soft : RLim.t}) : unit =
    let
      val limits = CStruct.new (_size "struct rlimit")
    in
      CStruct.set64 (limits, hardAt, hard);
      CStruct.set64 (limits, softAt, soft);
      SystemCall.unit (fn () => Lib.setrlimit (resource, limits))
    end
end
