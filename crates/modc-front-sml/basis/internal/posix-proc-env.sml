structure PosixProcEnv : POSIX_PROC_ENV =
struct
  open Kernel
  type pid = int
  type uid = int
  type gid = int
  type file_desc = int

  val entry = _prim "environment_entry" : int -> OptionalString.t

  val uidToWord = Bits64.fromInt
  val wordToUid = Bits64.lowInt
  val gidToWord = Bits64.fromInt
  val wordToGid = Bits64.lowInt

  fun getpid () : pid = call0 Call.getpid
  fun getppid () : pid = call0 Call.getppid
  fun getuid () : uid = call0 Call.getuid
  fun geteuid () : uid = call0 Call.geteuid
  fun getgid () : gid = call0 Call.getgid
  fun getegid () : gid = call0 Call.getegid
  fun setuid (user : uid) : unit = ignore (call1 (Call.setuid, int user))
  fun setgid (group : gid) : unit = ignore (call1 (Call.setgid, int group))
  fun getpgrp () : pid = call0 Call.getpgrp
  fun setsid () : pid = call0 Call.setsid
  fun setpgid ({pid, pgid} : {pid : pid option, pgid : pid option}) : unit =
    ignore (call2 (Call.setpgid, int (Option.getOpt (pid, 0)), int (Option.getOpt (pgid, 0))))

  fun getgroups () : gid list =
    let
      val count = call0 Call.getgroups
      val groups = Struct.new (4 * count)
    in
      List.tabulate (call2 (Call.getgroups, int count, buffer groups), fn i => Struct.get (groups, 4 * i, 4))
    end

  val getenv = OSProcess.getEnv
  fun environ () : string list = OptionalString.all entry
  fun getlogin () : string = case getenv "LOGNAME" of SOME name => name | NONE => fail noDevice

  fun uname () : (string * string) list =
    let
      val names = Struct.new (6 * 65)
    in
      ignore (call1 (Call.uname, buffer names));
      ListPair.zip ( ["sysname", "nodename", "release", "version", "machine"]
                   , List.tabulate (5, fn i => Struct.cString (names, 65 * i)) )
    end

  fun time () : Time.time = Time.fromSeconds (Time.toSeconds (Time.now ()))

  fun times () =
    let val (own, children) = (Times.used 0, Times.used ~1)
    in {elapsed = Time.now (), utime = #usr own, stime = #sys own, cutime = #usr children, cstime = #sys children} end

  val isatty = isTerminal
  fun ctermid () : string = "/dev/tty"
  fun ttyname (file : file_desc) : string =
    if isatty file then OSFileSys.readLink ("/proc/self/fd/" ^ Int.toString file) else fail notTerminal

  fun sysconf (name : string) : word64 =
    let
      fun limit (resource : int) : int =
        let val limits = Struct.new 16
        in ignore (call2 (Call.getrlimit, int resource, buffer limits)); Struct.get (limits, 0, 8) end
    in
      Bits64.fromInt
        (case name of
           "ARG_MAX" => Int.max (limit 3 div 4, 131072)
         | "CHILD_MAX" => limit 6
         | "OPEN_MAX" => limit 7
         | "CLK_TCK" => 100
         | "NGROUPS_MAX" => 65536
         | "STREAM_MAX" => 16
         | ("JOB_CONTROL" | "SAVED_IDS") => 1
         | "VERSION" => 200809
         | ("PAGESIZE" | "PAGE_SIZE") => 4096
         | _ => fail invalidArgument)
    end
end
