(* What phrases see beyond the Basis Library. Before this stands a declaration of `Terminal.isOpen`. *)

val use : string -> unit = Session.use

(* Code that runs cannot be compiled again, so this makes every session need both kinds of control from its start. *)
val () =
  let
    open MLton
    fun stop (_ : Thread.Runnable.t) : Thread.Runnable.t = Thread.prepare (Thread.new Session.abandon, ())
  in
    Cont.callcc (fn _ => if Terminal.isOpen then Signal.setHandler (Posix.Signal.int, Signal.Handler.handler stop) else ())
  end
