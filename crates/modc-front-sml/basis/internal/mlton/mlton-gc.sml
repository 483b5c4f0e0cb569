structure MLton'GC : MLTON_GC =
struct
  fun collect () : unit = Heap.collect false
  fun pack () : unit = Heap.collect true
  (* A collection sizes the heap afresh, and pages come back as they are touched. *)
  val unpack = collect
  val setMessages = Heap.announce

  structure Statistics =
  struct
    val bytesAllocated = Heap.allocated
    val lastBytesLive = Heap.lastLive
    val maxBytesLive = Heap.mostLive
    val numMinorGCs = Heap.minorCollections
    val numMarkCompactGCs = Heap.majorCollections
    fun numCopyingGCs () : intinf = 0
  end

  (* Nothing until the action is registered. *)
  val wantsSummary : bool option ref = ref NONE

  fun summarize () : unit =
    let
      fun line (label : string, count : unit -> intinf) : unit =
        (_prim "print_error" : string -> unit) (concat [label, ": ", IntInf.toString (count ()), "\n"])
    in
      line ("minor collections", Heap.minorCollections);
      line ("major collections", Heap.majorCollections);
      line ("total bytes allocated", Heap.allocated);
      line ("max bytes live", Heap.mostLive)
    end

  fun setSummary (isOn : bool) : unit =
    ( if isSome (!wantsSummary) then ()
      else Cleanup.atExit (fn () => if !wantsSummary = SOME true then summarize () else ())
    ; wantsSummary := SOME isOn )
end
