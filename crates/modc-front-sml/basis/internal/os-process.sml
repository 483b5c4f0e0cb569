structure OSProcess =
struct
  (* As `wait` gives it. *)
  datatype status = Status of int

  val leave = _prim "exit" : int -> 'a
  val runCommand = _prim "run_command" : string -> int
  val environment = _prim "environment" : string -> OptionalString.t

  val success = Status 0
  val failure = Status 256
  fun isSuccess (Status status) : bool = status = 0

  fun system (command : string) : status = Status (Kernel.check (runCommand command))
  val atExit = Cleanup.atExit

  (* A signal's status becomes the code by which a shell would report it. *)
  fun terminate (Status status) : 'a = leave (if status mod 128 = 0 then status div 256 else 128 + status mod 128)
  fun exit (status : status) : 'a =
    terminate (if Cleanup.run () orelse not (isSuccess status) then status else failure)

  fun getEnv (name : string) : string option = OptionalString.toOption (environment name)
  val sleep = Times.sleep
end
