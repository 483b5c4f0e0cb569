(* The collector watches a token in each value, and gives the token's number once nothing reaches it. *)

structure MLton'Finalizable :> MLTON_FINALIZABLE =
struct
  type token = unit ref
  type 'a t = {token : token, value : 'a, finalizers : ('a -> unit) list ref, later : token list ref}

  val newToken = _prim "unknown_ref" : unit -> token
  val watch = _prim "watch" : token * int -> unit
  val takeDead = _prim "take_dead" : unit -> int
  val keepAlive = _prim "touch" : token -> unit

  (* What is to be done, by number. *)
  fun nothing () : unit = ()
  val actions : (unit -> unit) array ref = ref (Array.fromList [])
  val freeNumbers : int list ref = ref []
  val finalized = ref 0

  fun runDead () : unit =
    case takeDead () of
      ~1 => ()
    | number =>
        let
          val action = Array.sub (!actions, number)
        in
          Array.update (!actions, number, nothing);
          freeNumbers := number :: !freeNumbers;
          finalized := !finalized + 1;
          Interrupts.asHandler action;
          runDead ()
        end

  fun finalize () : unit = MLton'Thread.atomically runDead

  (* A finalizer may have held the last reference to another value. *)
  fun finalizeAll () : unit =
    let val earlier = !finalized
    in Heap.collect false; finalize (); if !finalized = earlier then () else finalizeAll () end

  fun takeNumber () : int =
    case !freeNumbers of
      number :: rest => (freeNumbers := rest; number)
    | [] =>
        let
          val old = !actions
          val count = Array.length old
        in
          if count = 0 then (Interrupts.listen finalize; Cleanup.atExit finalizeAll) else ();
          actions := Array.array (2 * count + 1, nothing);
          Array.copy {src = old, dst = !actions, di = 0};
          freeNumbers := List.tabulate (count, fn index => count + 1 + index);
          count
        end

  fun new (value : 'a) : 'a t =
    let
      val (token, finalizers, later) = (newToken (), ref [], ref [])
      fun action () : unit = (List.app (fn finalizer => finalizer value) (!finalizers); List.app keepAlive (!later))
      fun register () : unit =
        let val number = takeNumber () in Array.update (!actions, number, action); watch (token, number) end
    in
      MLton'Thread.atomically register;
      {token = token, value = value, finalizers = finalizers, later = later}
    end

  fun touch ({token, ...} : 'a t) : unit = keepAlive token
  fun withValue (it : 'a t, f : 'a -> 'b) : 'b = (f (#value it) handle e => (touch it; raise e)) before touch it
  fun addFinalizer ({token, finalizers, ...} : 'a t, finalizer : 'a -> unit) : unit =
    (finalizers := finalizer :: !finalizers; keepAlive token)
  fun finalizeBefore (first : 'a t, second : 'b t) : unit = (#later first := #token second :: !(#later first); touch first)
end
