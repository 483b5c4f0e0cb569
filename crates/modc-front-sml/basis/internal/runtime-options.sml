(* A program from `modc mlton` has this file, which takes each `@MLton ... --` off the start of its arguments. *)

(*@ required if-runtime-options *)
val () =
  let
    val printError = _prim "print_error" : string -> unit
    val summarize = _prim "summarize_collections" : bool -> unit
    val leave = _prim "exit" : int -> unit

    fun refuse (message : string) : unit = (printError message; leave 1)
    fun next () : string option = OptionalString.toOption (Arguments.argument (!Arguments.taken))
    fun take () : unit = Arguments.taken := !Arguments.taken + 1

    fun groups () : unit = case next () of SOME "@MLton" => (take (); options false) | _ => ()

    and options (isLast : bool) : unit =
      case next () of
        SOME "--" => (take (); if isLast then () else groups ())
      | SOME "load-world" => refuse "this program cannot load a world\n"
      | SOME "gc-summary" => (take (); summarize true; options isLast)
      | SOME word => (take (); options (isLast orelse word = "stop"))
      | NONE => refuse "`@MLton` has no `--` after it\n"
  in
    groups ()
  end
