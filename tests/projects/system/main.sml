open Posix
fun check (name, holds) = print (name ^ (if holds then " ok\n" else " WRONG\n"))
fun failure action = (ignore (action ()); "none") handle OS.SysErr (_, error) => getOpt (Option.map OS.errorName error, "other")

val () = check ("users",
  SysDB.Passwd.name (SysDB.getpwuid (ProcEnv.wordToUid 0w0)) = "root"
  andalso ProcEnv.gidToWord (SysDB.Group.gid (SysDB.getgrnam "root")) = 0w0
  andalso failure (fn () => SysDB.getpwnam "no such user") <> "none")

val file = FileSys.createf ("locked", FileSys.O_RDWR, FileSys.O.flags [], FileSys.S.irwxu)
val () = check ("settings",
  valOf (FileSys.pathconf (".", "NAME_MAX")) > 0w13 andalso isSome (FileSys.fpathconf (file, "PATH_MAX"))
  andalso failure (fn () => FileSys.pathconf (".", "NONE")) = "inval" andalso ProcEnv.sysconf "NPROCESSORS_ONLN" > 0w0)

val lock = IO.FLock.flock {ltype = IO.F_WRLCK, whence = IO.SEEK_SET, start = 2, len = 5, pid = NONE}
val (_, parent) = (IO.setlk (file, lock), ProcEnv.getpid ())
val () =
  case Process.fork () of
    SOME child => ignore (Process.waitpid (Process.W_CHILD child, []))
  | NONE =>
      let
        val held = IO.getlk (file, lock)
      in
        check ("locks", (IO.FLock.ltype held, IO.FLock.start held, IO.FLock.len held, IO.FLock.pid held)
                        = (IO.F_WRLCK, 2, 5, SOME parent) andalso failure (fn () => IO.setlk (file, lock)) = "again");
        Process.exit 0w0
      end

val () =
  let
    open TTY
    val terminal = FileSys.openf ("/dev/ptmx", FileSys.O_RDWR, FileSys.O.noctty)
    val {iflag, oflag, cflag, lflag, cc, ...} = fieldsOf (TC.getattr terminal)
    val wanted = termios { iflag = iflag, oflag = oflag, cflag = cflag, lflag = L.clear (L.echo, lflag)
                         , cc = V.update (cc, [(V.intr, #"q")]), ispeed = b9600, ospeed = b9600 }
    val now = (TC.setattr (terminal, TC.sanow, wanted); TC.flush (terminal, TC.ioflush); TC.getattr terminal)
  in
    check ("terminal", L.anySet (L.echo, lflag) andalso L.flags [L.echo, getlflag now] = lflag andalso getlflag now <> lflag
                       andalso V.sub (getcc now, V.intr) = #"q" andalso CF.getospeed now = b9600
                       andalso failure (fn () => TC.getattr file) = "notty")
  end

val () = check ("programs", map (fn name => failure (fn () => Unix.execute (name, []))) [".", "absent"] = ["acces", "noent"])

val () = MLton.ProcEnv.setenv {name = "GREETING", value = "hello"}
val () = check ("environment",
  OS.Process.getEnv "GREETING" = SOME "hello" andalso OS.Process.isSuccess (OS.Process.system "test $GREETING = hello")
  andalso failure (fn () => MLton.ProcEnv.setenv {name = "A=B", value = ""}) = "inval")

fun offsetIn zone = (MLton.ProcEnv.setenv {name = "TZ", value = zone}; Time.toSeconds (Date.localOffset ()))
val () = check ("zones", map offsetIn ["UTC+1", "UTC+2"] = [3600, 7200])

val () =
  let
    open MLton.Rlimit
  in
    set (numFiles, {hard = #hard (get numFiles), soft = RLim.castFromSysWord 0w77});
    check ("limits", RLim.castToSysWord (#soft (get numFiles)) = 0w77 andalso ProcEnv.sysconf "OPEN_MAX" = 0w77
                     andalso RLim.castToSysWord infinity = SysWord.notb 0w0)
  end
