(* The collector's services. *)

structure Heap =
struct
  (* Takes whether to return all unused pages to the system. The finalizers that are then due run at once. *)
  fun collect (packs : bool) : unit = ((_prim "collect_all" : bool -> unit) packs; (_prim "poll" : unit -> unit) ())
  val announce = _prim "announce_collections" : bool -> unit
  val time = _prim "time_collections" : bool -> unit

  (* In the order of `Statistic` in modc-abi. *)
  val statistic = _prim "heap_statistic" : int -> intinf
  fun allocated () : intinf = statistic 0
  fun lastLive () : intinf = statistic 1
  fun mostLive () : intinf = statistic 2
  fun minorCollections () : intinf = statistic 3
  fun majorCollections () : intinf = statistic 4
  fun userMicroseconds () : intinf = statistic 5
  fun systemMicroseconds () : intinf = statistic 6
end
