signature COMMAND_LINE =
sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure CommandLine : COMMAND_LINE =
struct
  val name = _prim "program_name" : unit -> string
  val arguments = Arguments.forProgram
end
