structure MLton'Weak :> MLTON_WEAK =
struct
  (* Only the runtime looks inside. *)
  type 'a t = unit ref

  val new = _prim "weak_pointer" : 'a -> 'a t
  val target = _prim "weak_get" : 'a t -> 'a
  val isAlive = _prim "weak_is_alive" : 'a t -> bool

  (* Holding the target keeps a collection from coming between the two. *)
  fun get (pointer : 'a t) : 'a option = let val value = target pointer in if isAlive pointer then SOME value else NONE end
end
