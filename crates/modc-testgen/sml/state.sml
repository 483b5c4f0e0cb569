signature MONAD = sig
  type 'a t
  val return : 'a -> 'a t
  val bind : 'a t * ('a -> 'b t) -> 'b t
  end
functor Traversals (M : MONAD) = struct
  fun map (f : 'a -> 'b) (m : 'a M.t) : 'b M.t = M.bind (m, M.return o f)
  fun all ([] : 'a M.t list) : 'a list M.t = M.return []
    | all (m :: rest) = M.bind (m, fn x => map (fn xs => x :: xs) (all rest))
  end
structure State = struct
  structure Monad :> sig include MONAD val add : real -> real t val run : 'a t -> real -> 'a * real end = struct
    type 'a t = real -> 'a * real
    fun return x state = (x, state)
    fun bind (m, f) state = let val (x, state) = m state in f x state end
    fun add (x : real) state = (state, state + x)
    fun run m = m
  end
  structure Derived = Traversals (Monad)
  open Monad Derived
  fun results (m : 'a t) : 'a list = [#1 (run m 1.5)]
  end
