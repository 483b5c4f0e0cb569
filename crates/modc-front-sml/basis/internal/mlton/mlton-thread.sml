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

  (* A thread starts or goes on in an atomic section, which it ends. *)
  datatype 'a state =
    Paused of Stack.frames
    (* It takes how to compute the thread's input. *)
  | Waiting of (unit -> 'a) -> unit
    (* These three are dead to all but the paused thread, which finds its input here. *)
  | Given of 'a
  | Computed of unit -> 'a
  | Dead
  type 'a t = 'a state ref

  structure Runnable =
  struct
    datatype state = Ready of Stack.frames | Starting of unit -> unit | Over
    type t = state ref
  end

  fun take (thread : 'a t) : (unit -> 'a) -> unit =
    case !thread of
      Paused frames => (thread := Dead; fn input => (thread := Computed input; Stack.resume frames))
    | Waiting start => (thread := Dead; start)
    | _ => raise Fail "prepend to a Dead thread"

  fun returned () : unit =
    ((_prim "print_error" : string -> unit) "Thread didn't exit properly.\n"; (_prim "exit" : int -> unit) 1)

  fun new (f : 'a -> unit) : 'a t =
    ref (Waiting (fn input => Stack.restart (fn _ => (atomicEnd (); f (input ()); returned ()))))

  fun prepend (thread : 'a t, f : 'b -> 'a) : 'b t =
    let val start = take thread in ref (Waiting (fn input => start (fn () => f (input ())))) end

  fun prepare (thread : 'a t, value : 'a) : Runnable.t =
    case !thread of
      Paused frames => (thread := Given value; ref (Runnable.Ready frames))
    | _ => let val start = take thread in ref (Runnable.Starting (fn () => start (fn () => value))) end

  val isSwitching = ref false

  fun atomicSwitch (choose : 'a t -> Runnable.t) : 'a =
    let
      val () = if !isSwitching then (atomicEnd (); raise Fail "nested Thread.switch") else ()
      val self = ref Dead
      val frames = Stack.capture ()
      fun giveUp (e : exn) = (self := Dead; isSwitching := false; atomicEnd (); raise e)
    in
      if Stack.isResumed frames then
        case !self before (self := Dead; atomicEnd ()) of
          Given value => value
        | Computed input => input ()
        | _ => Stack.unreachable ()
      else
        let
          val next = (self := Paused frames; isSwitching := true; choose self handle e => giveUp e)
        in
          case !next before (next := Runnable.Over; isSwitching := false) of
            Runnable.Ready frames => Stack.resume frames
          | Runnable.Starting start => start ()
          | Runnable.Over => giveUp (Fail "switch to a Dead thread");
          Stack.unreachable ()
        end
    end

  fun switch (choose : 'a t -> Runnable.t) : 'a = (atomicBegin (); atomicSwitch choose)
end
