functor Channel (structure Vector : MONO_VECTOR
                 structure VectorSlice : MONO_VECTOR_SLICE
                 structure Array : MONO_ARRAY
                 structure ArraySlice : MONO_ARRAY_SLICE
                 sharing type Vector.elem = VectorSlice.elem = Array.elem = ArraySlice.elem
                 sharing type Vector.vector = VectorSlice.vector = Array.vector = ArraySlice.vector
                 sharing type VectorSlice.slice = ArraySlice.vector_slice
                 sharing type Array.array = ArraySlice.array
                 val someElem : Vector.elem) =
struct
  structure Prim =
    PrimIO (structure Vector = Vector and VectorSlice = VectorSlice and Array = Array and ArraySlice = ArraySlice
            val someElem = someElem
            type pos = int
            val compare = Int.compare)
  structure Stream =
    StreamIO (structure PrimIO = Prim
              structure Vector = Vector and VectorSlice = VectorSlice and Array = Array and ArraySlice = ArraySlice
              val someElem = someElem)

  fun split (count : int) (items : Vector.vector) : Vector.vector * Vector.vector =
    let val (front, rest) = Stream.inputN (Stream.mkInstream (Prim.openVector items, Vector.fromList []), count)
    in (front, #1 (Stream.inputAll rest)) end

  (* How many elements a buffered stream passes to its writer. *)
  fun written (pieces : Vector.vector list) : int =
    let
      val total : int ref = ref 0
      fun write (slice : VectorSlice.slice) : int = (total := !total + VectorSlice.length slice; VectorSlice.length slice)
      val writer =
        Prim.WR {name = "count", chunkSize = 4, writeVec = SOME write, writeArr = NONE, writeVecNB = NONE,
                 writeArrNB = NONE, block = NONE, canOutput = NONE, getPos = NONE, setPos = NONE, endPos = NONE,
                 verifyPos = NONE, close = ignore, ioDesc = NONE}
      val stream = Stream.mkOutstream (Prim.augmentWriter writer, IO.BLOCK_BUF)
    in
      app (fn piece => Stream.output (stream, piece)) pieces;
      Stream.closeOut stream;
      !total
    end
end
