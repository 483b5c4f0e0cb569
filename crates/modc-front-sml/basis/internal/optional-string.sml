(* What some of the runtime's services give: a string, or `false` for none. *)

structure OptionalString :>
sig
  type t
  val toOption : t -> string option
  (* The strings at 0, 1 and so on, until there is none. *)
  val all : (int -> t) -> string list
end =
struct
  (* The compiler assumes nothing of how an exception is represented. *)
  type t = exn

  val found = _prim "identity" : t -> string
  val identical = _prim "identical" : t * bool -> bool

  fun toOption (text : t) : string option = if identical (text, false) then NONE else SOME (found text)

  fun all (at : int -> t) : string list =
    let fun from (i : int) : string list = case toOption (at i) of SOME text => text :: from (i + 1) | NONE => []
    in from 0 end
end
