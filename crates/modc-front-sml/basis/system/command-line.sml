signature COMMAND_LINE =
sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure CommandLine : COMMAND_LINE =
struct
  val name = _prim "program_name" : unit -> string
  val argument = _prim "argument" : int -> OptionalString.t

  fun arguments () : string list = OptionalString.all argument
end
