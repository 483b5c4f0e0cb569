(* The types let programs name these structures. What needs a stack of its own or a weak pointer is not offered. *)

structure MLton'Cont :> MLTON_CONT =
struct
  type 'a t = 'a -> unit
  val callcc = _prim "unoffered MLton.Cont.callcc" : ('a t -> 'a) -> 'a
  val isolate = _prim "unoffered MLton.Cont.isolate" : ('a -> unit) -> 'a t
  val prepend = _prim "unoffered MLton.Cont.prepend" : 'a t * ('b -> 'a) -> 'b t
  val throw = _prim "unoffered MLton.Cont.throw" : 'a t * 'a -> 'b
  val throw' = _prim "unoffered MLton.Cont.throw'" : 'a t * (unit -> 'a) -> 'b
end

structure MLton'Thread :> MLTON_THREAD =
struct
  structure AtomicState = struct datatype t = NonAtomic | Atomic of int end

  val depth = ref 0
  fun atomicBegin () : unit = depth := !depth + 1
  fun atomicEnd () : unit = if !depth = 0 then raise Fail "Thread.atomicEnd" else depth := !depth - 1
  fun atomicState () : AtomicState.t = if !depth = 0 then AtomicState.NonAtomic else AtomicState.Atomic (!depth)
  fun atomically (f : unit -> 'a) : 'a =
    (atomicBegin (); (f () handle e => (atomicEnd (); raise e)) before atomicEnd ())

  structure Runnable = struct type t = unit -> unit end
  type 'a t = 'a -> unit
  val atomicSwitch = _prim "unoffered MLton.Thread.atomicSwitch" : ('a t -> Runnable.t) -> 'a
  val new = _prim "unoffered MLton.Thread.new" : ('a -> unit) -> 'a t
  val prepend = _prim "unoffered MLton.Thread.prepend" : 'a t * ('b -> 'a) -> 'b t
  val prepare = _prim "unoffered MLton.Thread.prepare" : 'a t * 'a -> Runnable.t
  val switch = _prim "unoffered MLton.Thread.switch" : ('a t -> Runnable.t) -> 'a
end

structure MLton'Weak :> MLTON_WEAK =
struct
  type 'a t = 'a option ref
  val get = _prim "unoffered MLton.Weak.get" : 'a t -> 'a option
  val new = _prim "unoffered MLton.Weak.new" : 'a -> 'a t
end

structure MLton'Finalizable :> MLTON_FINALIZABLE =
struct
  type 'a t = 'a ref
  val addFinalizer = _prim "unoffered MLton.Finalizable.addFinalizer" : 'a t * ('a -> unit) -> unit
  val finalizeBefore = _prim "unoffered MLton.Finalizable.finalizeBefore" : 'a t * 'b t -> unit
  val new = _prim "unoffered MLton.Finalizable.new" : 'a -> 'a t
  val touch = _prim "unoffered MLton.Finalizable.touch" : 'a t -> unit
  val withValue = _prim "unoffered MLton.Finalizable.withValue" : 'a t * ('a -> 'b) -> 'b
end
