(* A thrown value passes through a reference, so the analysis follows it to the `callcc` as it would any other. *)

structure MLton'Cont :> MLTON_CONT =
struct
  (* It takes how to compute the value, which is done in the continuation's place. It does not return. *)
  type 'a t = (unit -> 'a) -> unit

  val needsContinuations = _prim "needs_continuations" : unit -> unit

  fun callcc (body : 'a t -> 'a) : 'a =
    let
      val () = needsContinuations ()
      val () = if !Interrupts.isHandling then raise Fail "callcc in a signal handler or a finalizer" else ()
      val thrown = ref Stack.unreachable
      val frames = Stack.capture ()
    in
      if Stack.isResumed frames then (!thrown before thrown := Stack.unreachable) ()
      else body (fn value => (thrown := value; Stack.resume frames))
    end

  fun throw' (k : 'a t, value : unit -> 'a) : 'b = (k value; Stack.unreachable ())
  fun throw (k : 'a t, value : 'a) : 'b = throw' (k, fn () => value)
  fun prepend (k : 'a t, f : 'b -> 'a) : 'b t = fn value => k (fn () => f (value ()))
  fun isolate (f : 'a -> unit) : 'a t = fn value => Stack.restart (fn _ => f (value ()))
end
