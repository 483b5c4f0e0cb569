open MLton.Process
val (name, out) = MLton.TextIO.mkstemps {prefix = MLton.TextIO.tempPrefix "case", suffix = ".txt"}
val () = TextIO.output (out, "b\n")
val fd = MLton.TextIO.outFd out
val () = TextIO.output (out, "a\n")
val () = print (Bool.toString (Posix.FileSys.ST.isReg (Posix.FileSys.fstat fd)) ^ "\n")
val () = TextIO.closeOut out

fun shell (command, stdin) =
  create {path = "/bin/sh", args = ["-c", command], env = NONE, stdin = stdin, stdout = Param.pipe, stderr = Param.null}
val sort = shell ("sort; echo hidden >&2", Param.file name)
val upper = shell ("tr a-z A-Z; exit 3", Param.child (getStdout sort))
val () = print (TextIO.inputAll (Child.textIn (getStdout upper)))
val () = ignore (Param.child (getStdout sort)) handle DoublyRedirected => print "once only\n"
val () = print (Bool.toString ((reap sort, reap upper) = (Posix.Process.W_EXITED, Posix.Process.W_EXITSTATUS 0w3)) ^ "\n")
val () = OS.FileSys.remove name

val child = spawnp {file = "echo", args = ["echo", "spawned"]}
val _ = Posix.Process.waitpid (Posix.Process.W_CHILD child, [])
val {self, gc, ...} = MLton.Rusage.rusage ()
val () = print (Bool.toString (Time.<= (#utime gc, #utime self)) ^ "\n")
