(* Only the values. The front end finds the substructures, and the whole, in internal/mlton/. *)

(*@ in-parts *)
structure MLton =
struct
  val isMLton = true
  val safe = true
  val debug = false

  val eq = _prim "same" : 'a * 'a -> bool
  val equal = _prim "equivalent" : 'a * 'a -> bool
  val share = _prim "share" : 'a -> unit
  val shareAll = _prim "share_all" : unit -> unit

  fun hash (x : 'a) : word32 = (_prim "i32_from_int" : intinf -> word32) ((_prim "hash" : 'a -> intinf) x)
  val size = _prim "size" : 'a -> intinf
  fun sizeAll () : intinf = (Heap.collect false; Heap.lastLive ())
end
