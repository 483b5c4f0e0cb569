(* The corners of files and directories, which the interpreter has too. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun error action = (ignore (action ()); "no error") handle OS.SysErr (_, SOME e) => OS.errorName e
val bool = Bool.toString
structure F = OS.FileSys
structure P = Posix.FileSys

val (home, folder) = (F.getDir (), F.tmpName ())
val () = (F.remove folder; F.mkDir folder; F.chDir folder)
val long = CharVector.tabulate (255, fn _ => #"n")
val names = long :: List.tabulate (400, Int.toString)
val () = app (TextIO.closeOut o TextIO.openOut) names

fun rest stream = case F.readDir stream of SOME name => name :: rest stream | NONE => []
val (one, other) = (F.openDir ".", F.openDir ".")
val first = valOf (F.readDir one)
val (all, others) = (rest other, rest one)
val () = line "readDir"
  [Int.toString (length all), bool (all = first :: others), bool (List.exists (fn name => name = long) all)]
(* An earlier failure must not turn the end of a directory into one. *)
val () = line "end" [error (fn () => F.fileSize "none"), bool (F.readDir one = NONE)]
val () = (F.closeDir one; F.closeDir one; F.closeDir other)
val () = line "closed" [error (fn () => F.readDir one), error (fn () => F.rewindDir one)]
val () = line "errors" (map error
  [ fn () => ignore (F.openDir "0"), fn () => F.mkDir "0", fn () => F.rmDir ".", fn () => F.remove "0\0001"
  , fn () => F.remove (long ^ "n"), fn () => ignore (F.readLink "0"), fn () => ignore (F.access ("0\000", []))
  , fn () => Posix.IO.close (P.wordToFD 0w999) ])
val () = line "access" (map (bool o F.access) [("0", [F.A_READ, F.A_WRITE]), ("0", [F.A_EXEC]), ("0/x", [])])

val fd = P.createf ("0", P.O_RDWR, P.O.trunc, P.S.irwxu)
val _ = Posix.IO.writeVec (fd, Word8VectorSlice.full (Byte.stringToBytes "abcdef"))
val () = line "lseek" (map (fn (offset, whence) => Position.toString (Posix.IO.lseek (fd, offset, whence)))
  [(~2, Posix.IO.SEEK_END), (~1, Posix.IO.SEEK_CUR), (0x100000000, Posix.IO.SEEK_SET)])
val () = line "excl" [error (fn () => P.createf ("0", P.O_WRONLY, P.O.excl, P.S.irwxu))]
val () = P.utime ("0", SOME {actime = Time.fromSeconds 5, modtime = Time.fromSeconds 3000000000})
val () = line "utime" (map (fn time => Time.toString (time (P.fstat fd))) [P.ST.atime, P.ST.mtime])
val () = F.setTime ("0", NONE)
val () = line "now" [bool (Time.< (Time.fromSeconds 5, P.ST.atime (P.fstat fd)))]
val () = (P.link {old = "0", new = "also"}; P.chmod ("also", P.S.flags [P.S.irusr, P.S.ixgrp, P.S.iwoth]))
val () = line "link" [Int.toString (P.ST.nlink (P.stat "0")), SysWord.fmt StringCvt.OCT (P.S.toWord (P.ST.mode (P.stat "0")))]
val () = line "terminal" [bool (Posix.ProcEnv.isatty fd), error (fn () => Posix.ProcEnv.ttyname fd), Posix.ProcEnv.ctermid ()]
val () = line "sysconf" [bool (Posix.ProcEnv.sysconf "PAGESIZE" >= 0w4096), error (fn () => Posix.ProcEnv.sysconf "NONE")]
val () = (Posix.IO.close fd; app F.remove ("also" :: names); F.chDir home; F.rmDir folder)
