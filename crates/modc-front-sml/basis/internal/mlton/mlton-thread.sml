(* A thread that is not running is a continuation that can be used once. *)

structure MLton'Thread :> MLTON_THREAD =
struct
  structure AtomicState = struct datatype t = NonAtomic | Atomic of int end

  val atomicBegin = Interrupts.beginAtomic
  fun atomicEnd () : unit = if !Interrupts.depth = 0 then raise Fail "Thread.atomicEnd" else Interrupts.endAtomic ()
  fun atomicState () : AtomicState.t =
    case !Interrupts.depth of 0 => AtomicState.NonAtomic | depth => AtomicState.Atomic depth
  fun atomically (f : unit -> 'a) : 'a =
    (atomicBegin (); (f () handle e => (atomicEnd (); raise e)) before atomicEnd ())

  (* `Waiting` takes how to compute the thread's input. It is called in an atomic section, which the thread ends. *)
  datatype 'a state = Dead | Waiting of (unit -> 'a) -> unit
  type 'a t = 'a state ref
  structure Runnable = struct type t = unit t end

  fun take (thread : 'a t, action : string) : (unit -> 'a) -> unit =
    case !thread of
      Waiting start => (thread := Dead; start)
    | Dead => raise Fail (action ^ " to a Dead thread")

  fun returned () : unit =
    ((_prim "print_error" : string -> unit) "Thread didn't exit properly.\n"; (_prim "exit" : int -> unit) 1)

  fun new (f : 'a -> unit) : 'a t =
    ref (Waiting (fn input => Stack.restart (fn _ => (atomicEnd (); f (input ()); returned ()))))

  fun prepend (thread : 'a t, f : 'b -> 'a) : 'b t =
    let val start = take (thread, "prepend") in ref (Waiting (fn input => start (fn () => f (input ())))) end

  fun prepare (thread : 'a t, value : 'a) : Runnable.t =
    let val start = take (thread, "prepend") in ref (Waiting (fn _ => start (fn () => value))) end

  val isSwitching = ref false

  fun atomicSwitch (choose : 'a t -> Runnable.t) : 'a =
    let
      val () = if !isSwitching then (atomicEnd (); raise Fail "nested Thread.switch") else ()
      val given = ref Stack.unreachable
      val frames = Stack.capture ()
    in
      if Stack.isResumed frames then (atomicEnd (); !given ())
      else
        let
          val self = ref (Waiting (fn input => (given := input; Stack.resume frames)))
          val () = isSwitching := true
          val start =
            take (choose self, "switch") handle e => (self := Dead; isSwitching := false; atomicEnd (); raise e)
        in
          isSwitching := false;
          start (fn () => ());
          Stack.unreachable ()
        end
    end

  fun switch (choose : 'a t -> Runnable.t) : 'a = (atomicBegin (); atomicSwitch choose)
end
