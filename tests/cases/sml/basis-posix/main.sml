(* What only a compiled program has: other processes, and control over descriptors. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun error action = (ignore (action ()); "no error") handle OS.SysErr (_, SOME e) => OS.errorName e
val bool = Bool.toString
structure E = Posix.ProcEnv
structure F = Posix.FileSys
structure IO = Posix.IO
structure P = Posix.Process

fun signal s = if s = Posix.Signal.term then "term" else if s = Posix.Signal.stop then "stop" else "other"
val ended =
  fn P.W_EXITED => "exited" | P.W_EXITSTATUS code => Word8.toString code
   | P.W_SIGNALED s => "signalled " ^ signal s | P.W_STOPPED s => "stopped " ^ signal s
fun spawn action = case P.fork () of SOME child => child | NONE => (action (); P.exit 0w0)
fun await flags child = ended (#2 (P.waitpid (P.W_CHILD child, flags)))
val inChild = await [] o spawn

(* The child must not print this again. *)
val () = print "once "
val () = line "exec" (map inChild
  [ fn () => P.exec ("/bin/sh", ["name", "-c", "echo $0 \"$1\"", "zero", "one two"])
  , fn () => P.execp ("sh", ["sh", "-c", "exit 9"])
  , fn () => P.exece ("/bin/sh", ["sh", "-c", "echo $A$B"], ["A=a", "B=b"]) ])
val () = line "failures" (map error
  [ fn () => P.exec ("/no/such", ["x"]), fn () => P.execp ("no such program", []), fn () => P.exec ("/", ["a", "b\000"])
  , fn () => P.exece ("/bin/sh", ["sh"], ["A=\000"]), fn () => ignore (OS.Process.system "a\000"), ignore o P.wait ])

(* A command gets the default for SIGPIPE, and the program goes on ignoring it. *)
val () = line "SIGPIPE" [bool (P.fromStatus (OS.Process.system "kill -PIPE $$") = P.W_SIGNALED Posix.Signal.pipe)]
val {infd, outfd} = IO.pipe ()
val () = IO.close infd
val () = line "closed pipe" [error (fn () => IO.writeVec (outfd, Word8VectorSlice.full (Byte.stringToBytes "x")))]

val sleeper = spawn P.pause
fun after (s, flags) = (P.kill (P.K_PROC sleeper, s); await flags sleeper)
val () = line "signals"
  [ bool (isSome (P.waitpid_nh (P.W_CHILD sleeper, []))), after (Posix.Signal.stop, [P.W.untraced])
  , (P.kill (P.K_PROC sleeper, Posix.Signal.cont); after (Posix.Signal.term, [])) ]
val () = line "alarm" (map (Time.toString o P.alarm) [Time.fromSeconds 1000] @ [bool (P.alarm Time.zeroTime <> Time.zeroTime)])
val () = line "session" [inChild (fn () => if E.setsid () = E.getpid () andalso E.getpgrp () = E.getpid () then () else P.exit 0w1)]

val {infd, outfd} = IO.pipe ()
val copy = IO.dupfd {old = infd, base = F.wordToFD 0w40}
val () = (IO.setfd (copy, IO.FD.cloexec); IO.setfl (copy, IO.O.nonblock))
val () = line "fcntl"
  [ SysWord.fmt StringCvt.DEC (F.fdToWord copy), bool (IO.getfd copy = IO.FD.cloexec), bool (IO.getfd infd = IO.FD.flags [])
  , bool (IO.getfl infd = (IO.O.nonblock, IO.O_RDONLY)), bool (#2 (IO.getfl outfd) = IO.O_WRONLY)
  , error (fn () => IO.readVec (copy, 1)) ]
val wanted = [OS.IO.pollIn (valOf (OS.IO.pollDesc (F.fdToIOD infd))), OS.IO.pollOut (valOf (OS.IO.pollDesc (F.fdToIOD outfd)))]
val () = line "poll" (map (bool o OS.IO.isOut) (OS.IO.poll (wanted, SOME Time.zeroTime)))

val fifo = OS.FileSys.tmpName ()
val mask = F.umask F.S.irwxo
val () = (F.unlink fifo; F.mkfifo (fifo, F.S.flags [F.S.irusr, F.S.iroth]); F.chown (fifo, E.geteuid (), E.getegid ()))
val () = line "mkfifo"
  [bool (F.ST.isFIFO (F.stat fifo)), bool (F.ST.mode (F.stat fifo) = F.S.irusr), bool (F.umask mask = F.S.irwxo)]
val () = F.unlink fifo

fun said command = let val child = Unix.execute ("/bin/sh", ["-c", command])
  in String.tokens Char.isSpace (TextIO.inputAll (Unix.textInstreamOf child)) before ignore (Unix.reap child) end
(* Under an emulator, the machine is not that of `uname`. *)
val () =
  line "uname"
    [ bool (case map #2 (E.uname ()) of
              [system, node, release, _, machine] =>
                [system, node, release] = said "uname -snr" andalso (machine = "x86_64" orelse machine = "aarch64")
            | _ => false) ]
val groups = map (SysWord.fmt StringCvt.DEC o E.gidToWord) (E.getegid () :: E.getgroups ())
val () = line "groups" [bool (List.all (fn group => List.exists (fn it => it = group) groups) (said "id -G"))]
val () = line "sysconf" [bool ([SysWord.fmt StringCvt.DEC (E.sysconf "OPEN_MAX")] = said "ulimit -n")]
