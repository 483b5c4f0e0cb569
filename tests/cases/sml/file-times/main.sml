val () = TextIO.closeOut (TextIO.openOut "stamp")
fun show () = print (Time.fmt 6 (OS.FileSys.modTime "stamp") ^ "\n")
val () = (OS.FileSys.setTime ("stamp", SOME (Time.fromMicroseconds 1000000250001)); show ())
val () = (Posix.FileSys.utime ("stamp", SOME {actime = Time.zeroTime, modtime = Time.fromMilliseconds 1500}); show ())
val () = OS.FileSys.setTime ("stamp", NONE)
val () = print (Bool.toString (Time.> (OS.FileSys.modTime "stamp", Time.fromSeconds 1000000000)) ^ "\n")
val () = OS.FileSys.remove "stamp"
