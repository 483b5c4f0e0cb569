structure OSProcess =
struct
  structure Lib =
  struct
    val signal = _import "signal" : C.int * pointer -> pointer;
    val system = _import "system" : string -> C.int;
    val waitpid = _import "waitpid" : C.pid * bytes * C.int -> C.pid;
  end

  (* As `wait` gives it. *)
  datatype status = Status of int
  (* The number is an exit code, or else a signal. *)
  datatype ending = Exited of int | Signalled of int | Stopped of int

  fun ending (Status status) : ending =
    let
      val (code, signal) = (status div _const "W_EXITCODE(1, 0)" mod 256, status mod _const "WCOREFLAG")
    in
      if signal = 0 then Exited code else if signal = _const "W_STOPCODE(0)" then Stopped code else Signalled signal
    end

  val success = Status 0
  val failure = Status (_const "W_EXITCODE(1, 0)")
  fun isSuccess (Status status) : bool = status = 0

  (* Another program must not inherit that the runtime ignores SIGPIPE. *)
  fun startProgram (start : unit -> C.int) : int =
    let
      val handler = Lib.signal (_const "SIGPIPE", C.fromInt (_const "SIG_DFL"))
      fun restore () : unit = ignore (Lib.signal (_const "SIGPIPE", handler))
      val result = SystemCall.int (fn () => C.toInt (start ())) handle e => (restore (); raise e)
    in
      restore (); result
    end

  fun system (command : string) : status = Status (startProgram (fn () => Lib.system (SystemCall.text command)))

  (* Gives the process that changed, and its status. *)
  fun wait (process : int, flags : int) : int * status =
    let
      val status = CStruct.new (_size "int")
      val changed = SystemCall.int (fn () => C.toInt (Lib.waitpid (C.fromInt process, status, C.fromInt flags)))
    in
      (changed, Status (CStruct.get (status, _field "int")))
    end

  val atExit = Cleanup.atExit
  val leave = _prim "exit" : int -> 'a

  (* A signal's status becomes the code by which a shell would report it. *)
  fun terminate (status : status) : 'a =
    leave (case ending status of Exited code => code | (Signalled signal | Stopped signal) => 128 + signal)
  fun exit (status : status) : 'a =
    terminate (if Cleanup.run () orelse not (isSuccess status) then status else failure)

  val environment = _prim "environment" : string -> OptionalString.t

  fun getEnv (name : string) : string option = OptionalString.toOption (environment name)
  val sleep = Times.sleep
end
