(* Standard output without a buffer, so that `print` need not bring in TextIO. *)

structure StandardOutput =
struct
  (* Gives zero, or an `errno`. *)
  val tryWrite = _prim "write_output" : string -> int

  val strerror = _import "strerror" : C.int -> pointer;
  fun systemError (error : int) : exn =
    SystemErrors.SysErr (C.string (strerror (C.fromInt error)), SOME (SystemErrors.Errno error))

  fun write (text : string) : unit = case tryWrite text of 0 => () | error => raise systemError error

  val name = "<stdout>"

  (* How to print in a program that has TextIO.stdOut. *)
  val detour : (string -> unit) option ref = ref NONE
end
