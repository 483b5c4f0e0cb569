structure MLton'GC : MLTON_GC =
struct
  fun collect () : unit = Heap.collect false
  fun pack () : unit = Heap.collect true
  (* A collection sizes the heap afresh, and pages come back as they are touched. *)
  val unpack = collect
  val setMessages = Heap.announce
  val setSummary = _prim "summarize_collections" : bool -> unit

  structure Statistics =
  struct
    val bytesAllocated = Heap.allocated
    val lastBytesLive = Heap.lastLive
    val maxBytesLive = Heap.mostLive
    val numMinorGCs = Heap.minorCollections
    val numMarkCompactGCs = Heap.majorCollections
    fun numCopyingGCs () : intinf = 0
  end
end
