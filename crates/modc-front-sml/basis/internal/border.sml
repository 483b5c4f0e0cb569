(* What the code at the border with an untyped language needs of Standard ML. *)

structure Border =
struct
  (* What untyped code has raised: how to show it, and how to get it back. *)
  exception Untyped of (unit -> string) * (unit -> exn)
  exception Fail = Fail

  fun message (e : exn) : string = exnMessage e

  val () =
    SystemErrors.messagers := (fn Untyped (show, _) => SOME (show ()) | _ => NONE) :: !SystemErrors.messagers
end
