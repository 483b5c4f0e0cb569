structure MLton'Exn : MLTON_EXN =
struct
  fun addExnMessager (messager : exn -> string option) : unit =
    SystemErrors.messagers := messager :: !SystemErrors.messagers

  val history = ExceptionHistory.find

  val printError = _prim "print_error" : string -> unit
  val leave = _prim "exit" : int -> 'a
  val describeUncaught = _prim "describe_uncaught" : (exn -> string) -> unit

  fun fail (message : string) : 'a = (printError (message ^ "\n"); ignore (Cleanup.run ()); leave 1)

  fun defaultTopLevelHandler (e : exn) : 'a =
    let
      fun lines ([] : string list) : string = ""
        | lines (place :: rest) = "\n\t" ^ place ^ lines rest
      val places : string = case history e of [] => "" | all => "\nwith history: " ^ lines all
    in
      fail ("unhandled exception: " ^ exnMessage e ^ places)
    end

  val current : (exn -> unit) ref = ref defaultTopLevelHandler

  fun getTopLevelHandler () : exn -> unit = !current

  fun topLevelHandler (e : exn) : 'a =
    fail ((!current e; "Top-level handler returned.") handle _ => "Top-level handler raised exception.")

  fun setTopLevelHandler (handler : exn -> unit) : unit = (current := handler; describeUncaught topLevelHandler)
end
