structure Arguments =
struct
  val argument = _prim "argument" : int -> OptionalString.t

  (* How many at the start are not the program's. *)
  val taken = ref 0

  fun forProgram () : string list = OptionalString.all (fn i => argument (!taken + i))
end
