structure PosixProcess : POSIX_PROCESS =
struct
  structure Lib =
  struct
    val fork = _import "fork" : unit -> C.pid;
    val execv = _import "execv" : string * bytes -> C.int;
    val execvp = _import "execvp" : string * bytes -> C.int;
    val execve = _import "execve" : string * bytes * bytes -> C.int;
    val strdup = _import "strdup" : string -> pointer;
    val free = _import "free" : pointer -> unit;
    val kill = _import "kill" : C.pid * C.int -> C.int;
    val alarm = _import "alarm" : C.unsigned -> C.unsigned;
    val pause = _import "pause" : unit -> C.int;
  end

  datatype signal = datatype PosixSignal.signal
  type pid = int

  val wordToPid = Bits64.lowInt
  val pidToWord = Bits64.fromInt

  fun fork () : pid option = case SystemCall.int (fn () => C.toInt (Lib.fork ())) of 0 => NONE | child => SOME child

  (* Lends strings as a `char *[]` that ends in a null pointer, to a function that can only fail. They are copied out
     of the heap, where they would move. *)
  fun lend (items : string list, borrow : bytes -> 'a) : 'a =
    let
      val count = List.length items
      val array = CStruct.new ((count + 1) * _size "char *")
      fun slot (index : int) : CStruct.field = CStruct.element (_field "char *", index)
      fun put (item : string, index : int) : int =
        ( CStruct.setPointer (array, slot index, SystemCall.pointer (fn () => Lib.strdup (SystemCall.text item)))
        ; index + 1 )
      fun release (index : int) : unit =
        if index = count then () else (Lib.free (CStruct.getPointer (array, slot index)); release (index + 1))
    in
      (ignore (List.foldl put 0 items); borrow array) handle e => (release 0; raise e)
    end

  fun become (program : string, arguments : string list, start : string * bytes -> C.int) : 'a =
    lend (arguments, fn array =>
      ( ignore (OSProcess.startProgram (fn () => start (SystemCall.text program, array)))
      ; raise Fail "exec returned without an error" ))

  fun exec (program : string, arguments : string list) : 'a = become (program, arguments, Lib.execv)
  fun execp (program : string, arguments : string list) : 'a = become (program, arguments, Lib.execvp)
  fun exece (program : string, arguments : string list, environment : string list) : 'a =
    lend (environment, fn variables =>
      become (program, arguments, fn (name, array) => Lib.execve (name, array, variables)))

  datatype waitpid_arg = W_ANY_CHILD | W_CHILD of pid | W_SAME_GROUP | W_GROUP of pid
  datatype exit_status = W_EXITED | W_EXITSTATUS of word8 | W_SIGNALED of signal | W_STOPPED of signal

  fun fromStatus (status : OSProcess.status) : exit_status =
    case OSProcess.ending status of
      OSProcess.Exited 0 => W_EXITED
    | OSProcess.Exited code => W_EXITSTATUS (Word8.fromInt code)
    | OSProcess.Signalled signal => W_SIGNALED (Signal signal)
    | OSProcess.Stopped signal => W_STOPPED (Signal signal)

  structure W =
  struct
    val untraced : int = _const "WUNTRACED"
    structure Flags = BitFlags (val all = untraced)
    open Flags
  end

  fun waitpid (whom : waitpid_arg, flags : W.flags list) : pid * exit_status =
    let
      val selector = case whom of W_ANY_CHILD => ~1 | W_CHILD pid => pid | W_SAME_GROUP => 0 | W_GROUP pid => ~pid
      val (pid, status) = OSProcess.wait (selector, W.flags flags)
    in
      (pid, fromStatus status)
    end

  fun wait () : pid * exit_status = waitpid (W_ANY_CHILD, [])
  fun waitpid_nh (whom : waitpid_arg, flags : W.flags list) : (pid * exit_status) option =
    Option.filter (fn (pid, _) => pid <> 0) (waitpid (whom, _const "WNOHANG" :: flags))

  fun exit (code : word8) : 'a = OSProcess.leave (Word8.toInt code)

  datatype killpid_arg = K_PROC of pid | K_SAME_GROUP | K_GROUP of pid

  fun kill (whom : killpid_arg, Signal signal) : unit =
    let val selector = case whom of K_PROC pid => pid | K_SAME_GROUP => 0 | K_GROUP pid => ~pid
    in SystemCall.unit (fn () => Lib.kill (C.fromInt selector, C.fromInt signal)) end

  fun alarm (delay : Time.time) : Time.time =
    Times.fromSeconds (SystemCall.int (fn () => C.toInt (Lib.alarm (C.fromInt (Times.toSeconds delay)))))
  fun pause () : unit = (ignore (Lib.pause ()); SystemCall.poll ())
  val sleep = Times.sleepUntilSignal
end
