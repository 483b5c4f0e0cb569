(* Time, Timer, Date, OS and Posix. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
val int = Int.toString
val bool = Bool.toString
val big = LargeInt.toString
fun quoted s = "'" ^ s ^ "'"
fun error action = (ignore (action ()); "no error") handle OS.SysErr (_, SOME e) => bool (e = Posix.Error.noent)

val t = Time.+ (Time.fromSeconds 90, Time.fromMicroseconds 123756)
val () = line "Time" (map (fn f => big (f t)) [Time.toSeconds, Time.toMilliseconds, Time.toNanoseconds]
  @ map (fn n => Time.fmt n t) [0, 1, 3, 8]
  @ [Time.toString (Time.- (Time.zeroTime, t)), Real.toString (Time.toReal t), Time.toString (Time.fromReal 2.5),
  bool (Time.< (t, Time.now ()))])
val () = line "fromString" (map (option Time.toString o Time.fromString) [" 1.5x", "~.25", "+7", ".", ""])
val () = line "Timer" [bool (Time.>= (#usr (Timer.checkCPUTimer (Timer.startCPUTimer ())), Time.zeroTime)),
  let val timer = Timer.startRealTimer ()
  in OS.Process.sleep (Time.fromMilliseconds 2); bool (Time.> (Timer.checkRealTimer timer, Time.zeroTime)) end]

fun utc (year, month, day, second) =
  Date.date {year = year, month = month, day = day, hour = 0, minute = 0, second = second, offset = SOME Time.zeroTime}
val dates =
  map utc [(2000, Date.Feb, 29, 86399), (1999, Date.Dec, 32, ~1), (2100, Date.Feb, 29, 0), (2024, Date.Dec, 31, 45000)]
val () = app (fn d => line "Date" [Date.toString d, int (Date.yearDay d), big (Time.toSeconds (Date.toTime d)),
  Date.fmt "%A %B %I%p %j %U %w %W %x %y %%" d,
  bool (Date.compare (Date.fromTimeUniv (Date.toTime d), d) = EQUAL)]) dates
val () =
  line "local" [bool (Date.toTime (Date.fromTimeLocal (Time.fromSeconds 1000000000)) = Time.fromSeconds 1000000000)]
val () = line "scan" (map (option Date.toString o Date.fromString)
  [" Sat Mar 07 19:06:58 1998!", "Sat Mar 07", "Sat Mxr 07 19:06:58 1998"])

val paths = ["", "/", "a", "a/", "/a/b.c", "a/../../b/./", ".x", "a.b/c.", ".."]
val () = app (fn (name, f) => line name (map (try quoted f) paths))
  let open OS.Path
  in [ ("dir", dir), ("file", file), ("base", base), ("ext", fn p => getOpt (ext p, "-")), ("getParent", getParent)
     , ("mkCanonical", mkCanonical), ("arcs", String.concatWith "," o #arcs o fromString)
     , ("concat", fn p => concat ("x", p))
     , ("mkAbsolute", fn p => mkAbsolute {path = p, relativeTo = "/r/s"})
     , ("mkRelative", fn p => mkRelative {path = p, relativeTo = "/a/z"}) ]
  end

structure F = OS.FileSys
structure P = Posix.FileSys
val (home, folder) = (F.getDir (), F.tmpName ())
val () = (F.remove folder; F.mkDir folder; F.chDir folder)
val fd = P.creat ("data", P.S.flags [P.S.irusr, P.S.iwusr])
val () = line "write" [int (Posix.IO.writeVec (fd, Word8VectorSlice.slice (Byte.stringToBytes "_abcdef", 1, NONE)))]
val () = (P.ftruncate (fd, 4); Posix.IO.close fd; P.symlink {old = "moved", new = "link"};
  F.rename {old = "data", new = "moved"})
val () = F.setTime ("moved", SOME (Time.fromSeconds 1000))
val () = line "FileSys"
  [Position.toString (F.fileSize "link"), bool (F.isLink "link"), bool (F.isDir "."), F.readLink "link",
  F.realPath "./link", Time.toString (F.modTime "moved"), bool (F.fileId "link" = F.fileId "moved"),
  bool (F.access ("moved", [F.A_READ])),
  bool (F.access ("data", [])), error (fn () => F.fileSize "data"), error (fn () => F.fullPath "data/..")]
val status = P.stat "link"
val () = line "stat"
  [bool (P.ST.isReg status), bool (P.ST.isLink (P.lstat "link")), SysWord.toString (P.S.toWord (P.ST.mode status)),
  int (P.ST.nlink status), bool (P.ST.uid status = Posix.ProcEnv.geteuid ())]
val listing = F.openDir "."
fun letters () = case F.readDir listing of SOME name => size name + letters () | NONE => 0
val () = line "readDir" [int (letters ()), (F.rewindDir listing; int (letters ())) before F.closeDir listing]
val fd = P.openf ("moved", P.O_RDONLY, P.O.flags [])
val () = line "read" [Byte.bytesToString (Posix.IO.readVec (fd, 9)), bool (OS.IO.kind (P.fdToIOD fd) = OS.IO.Kind.file)]
val {infd, outfd} = Posix.IO.pipe ()
val _ = Posix.IO.writeArr (outfd, Word8ArraySlice.full (Word8Array.array (2, 0w65)))
val ready = OS.IO.poll ([OS.IO.pollIn (valOf (OS.IO.pollDesc (P.fdToIOD infd)))], SOME Time.zeroTime)
val () = line "pipe" (map (bool o OS.IO.isIn) ready @ [Byte.bytesToString (Posix.IO.readVec (infd, 9))])
val () = (app F.remove ["link", "moved"]; F.chDir home; F.rmDir folder)

val () = line "errors"
  [OS.errorMsg Posix.Error.noent, bool (OS.syserror (OS.errorName Posix.Error.acces) = SOME Posix.Error.acces)]
val () = line "environment" [option quoted (OS.Process.getEnv "NO SUCH NAME"),
  bool (List.exists (fn entry => entry = "PATH=" ^ valOf (OS.Process.getEnv "PATH")) (Posix.ProcEnv.environ ()))]
val () = print "before "
val () = line "system" (map (bool o OS.Process.isSuccess o OS.Process.system) ["echo the shell", "exit 3"])
