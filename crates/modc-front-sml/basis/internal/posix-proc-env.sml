structure PosixProcEnv : POSIX_PROC_ENV =
struct
  structure Lib =
  struct
    val getpid = _import "getpid" : unit -> C.pid;
    val getppid = _import "getppid" : unit -> C.pid;
    val getuid = _import "getuid" : unit -> C.uid;
    val geteuid = _import "geteuid" : unit -> C.uid;
    val getgid = _import "getgid" : unit -> C.gid;
    val getegid = _import "getegid" : unit -> C.gid;
    val setuid = _import "setuid" : C.uid -> C.int;
    val setgid = _import "setgid" : C.gid -> C.int;
    val getpgrp = _import "getpgrp" : unit -> C.pid;
    val setsid = _import "setsid" : unit -> C.pid;
    val setpgid = _import "setpgid" : C.pid * C.pid -> C.int;
    val getgroups = _import "getgroups" : C.int * bytes -> C.int;
    val environ = _import "modc_c_environ" : unit -> pointer;
    val uname = _import "uname" : bytes -> C.int;
    val ctermid = _import "ctermid" : bytes -> unit;
    val ttyname = _import "ttyname" : C.int -> pointer;
    val sysconf = _import "sysconf" : C.int -> C.long;
  end

  type pid = int
  type uid = int
  type gid = int
  type file_desc = int

  val uidToWord = Bits64.fromInt
  val wordToUid = Bits64.lowInt
  val gidToWord = Bits64.fromInt
  val wordToGid = Bits64.lowInt

  fun getpid () : pid = C.toInt (Lib.getpid ())
  fun getppid () : pid = C.toInt (Lib.getppid ())
  fun getuid () : uid = C.toInt (Lib.getuid ())
  fun geteuid () : uid = C.toInt (Lib.geteuid ())
  fun getgid () : gid = C.toInt (Lib.getgid ())
  fun getegid () : gid = C.toInt (Lib.getegid ())
  fun setuid (user : uid) : unit = SystemCall.unit (fn () => Lib.setuid (C.fromInt user))
  fun setgid (group : gid) : unit = SystemCall.unit (fn () => Lib.setgid (C.fromInt group))
  fun getpgrp () : pid = C.toInt (Lib.getpgrp ())
  fun setsid () : pid = SystemCall.int (fn () => C.toInt (Lib.setsid ()))
  fun setpgid ({pid, pgid} : {pid : pid option, pgid : pid option}) : unit =
    SystemCall.unit (fn () => Lib.setpgid (C.fromInt (Option.getOpt (pid, 0)), C.fromInt (Option.getOpt (pgid, 0))))

  fun getgroups () : gid list =
    let
      fun fill (room : int, groups : bytes) : int =
        SystemCall.int (fn () => C.toInt (Lib.getgroups (C.fromInt room, groups)))
      val count = fill (0, CStruct.new 0)
      val groups = CStruct.new (count * _size "gid_t")
    in
      List.tabulate (fill (count, groups), fn index => CStruct.get (groups, CStruct.element (_field "gid_t", index)))
    end

  val getenv = OSProcess.getEnv

  fun environ () : string list = C.items (Lib.environ (), C.string)

  (* C's own reads the user database, which a statically linked program cannot. *)
  fun getlogin () : string = case getenv "LOGNAME" of SOME name => name | NONE => SystemCall.fail (_const "ENXIO")

  fun uname () : (string * string) list =
    let
      val names = CStruct.new (_size "struct utsname")
      fun read (field : CStruct.field) : string = CStruct.string (names, #offset field)
    in
      SystemCall.unit (fn () => Lib.uname names);
      [ ("sysname", read (_field "struct utsname.sysname"))
      , ("nodename", read (_field "struct utsname.nodename"))
      , ("release", read (_field "struct utsname.release"))
      , ("version", read (_field "struct utsname.version"))
      , ("machine", read (_field "struct utsname.machine")) ]
    end

  fun time () : Time.time = Time.fromSeconds (Time.toSeconds (Time.now ()))

  fun times () =
    let val (own, children) = (Times.used (), Times.usedByChildren ())
    in {elapsed = Time.now (), utime = #usr own, stime = #sys own, cutime = #usr children, cstime = #sys children} end

  val isatty = Descriptors.isTerminal
  fun ctermid () : string =
    let val name = CStruct.new (_const "L_ctermid") in Lib.ctermid name; CStruct.string (name, 0) end
  fun ttyname (file : file_desc) : string = C.string (SystemCall.pointer (fn () => Lib.ttyname (C.fromInt file)))

  fun sysconf (name : string) : word64 =
    Bits64.fromInt (SystemCall.int (fn () => C.toInt (Lib.sysconf (Settings.key (Settings.ofSystem (), name)))))
end
