structure PosixProcess : POSIX_PROCESS =
struct
  open Kernel
  datatype signal = datatype PosixSignal.signal
  type pid = int

  val execute = _prim "execute" : string * string * string * bool -> int

  val wordToPid = Bits64.lowInt
  val pidToWord = Bits64.fromInt

  fun fork () : pid option = case call0 Call.fork of 0 => NONE | child => SOME child

  fun become (program : string, arguments : string list, environment : string list, searches : bool) : 'a =
    let fun packed (items : string list) : string = concat (List.map (fn item => withoutZero item ^ "\000") items)
    in fail (~ (execute (program, packed arguments, packed environment, searches))) end

  fun exece (program : string, arguments : string list, environment : string list) : 'a =
    become (program, arguments, environment, false)
  fun exec (program : string, arguments : string list) : 'a = exece (program, arguments, PosixProcEnv.environ ())
  fun execp (program : string, arguments : string list) : 'a =
    become (program, arguments, PosixProcEnv.environ (), true)

  datatype waitpid_arg = W_ANY_CHILD | W_CHILD of pid | W_SAME_GROUP | W_GROUP of pid
  datatype exit_status = W_EXITED | W_EXITSTATUS of word8 | W_SIGNALED of signal | W_STOPPED of signal

  fun fromStatus (OSProcess.Status status) : exit_status =
    case (status div 256 mod 256, status mod 128) of
      (0, 0) => W_EXITED
    | (code, 0) => W_EXITSTATUS (Word8.fromInt code)
    | (signal, 127) => W_STOPPED (Signal signal)
    | (_, signal) => W_SIGNALED (Signal signal)

  structure W =
  struct
    structure Flags = BitFlags (val all = 2)
    open Flags
    val untraced = 2
  end

  fun waitpid (whom : waitpid_arg, flags : W.flags list) : pid * exit_status =
    let
      val selector = case whom of W_ANY_CHILD => ~1 | W_CHILD pid => pid | W_SAME_GROUP => 0 | W_GROUP pid => ~pid
      val (pid, status) = Kernel.wait (selector, W.flags flags)
    in
      (pid, fromStatus (OSProcess.Status status))
    end

  fun wait () : pid * exit_status = waitpid (W_ANY_CHILD, [])
  fun waitpid_nh (whom : waitpid_arg, flags : W.flags list) : (pid * exit_status) option =
    Option.filter (fn (pid, _) => pid <> 0) (waitpid (whom, 1 :: flags))

  fun exit (code : word8) : 'a = OSProcess.leave (Word8.toInt code)

  datatype killpid_arg = K_PROC of pid | K_SAME_GROUP | K_GROUP of pid

  fun kill (whom : killpid_arg, Signal signal) : unit =
    let val selector = case whom of K_PROC pid => pid | K_SAME_GROUP => 0 | K_GROUP pid => ~pid
    in ignore (call2 (Call.kill, int selector, int signal)) end

  fun alarm (delay : Time.time) : Time.time = Times.fromSeconds (call1 (Call.alarm, int (Times.toSeconds delay)))
  fun pause () : unit = ignore (call0 Call.pause)
  fun sleep (delay : Time.time) : Time.time = (Times.sleep delay; Time.zeroTime)
end
