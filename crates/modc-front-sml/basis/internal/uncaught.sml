(* A program has this file unasked, so that an exception which nothing catches is reported in Standard ML's words. *)

(*@ required unless-mlton *)
val () =
  let
    val describeUncaught = _prim "describe_uncaught" : (exn -> string) -> unit
  in
    describeUncaught (fn e => "uncaught exception " ^ exnMessage e)
  end
