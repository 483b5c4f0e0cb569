signature PRIM_IO =
sig
  type elem
  type vector
  type vector_slice
  type array
  type array_slice
  eqtype pos

  val compare : pos * pos -> order

  datatype reader =
    RD of
      { name : string
      , chunkSize : int
      , readVec : (int -> vector) option
      , readArr : (array_slice -> int) option
      , readVecNB : (int -> vector option) option
      , readArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option
      , canInput : (unit -> bool) option
      , avail : unit -> int option
      , getPos : (unit -> pos) option
      , setPos : (pos -> unit) option
      , endPos : (unit -> pos) option
      , verifyPos : (unit -> pos) option
      , close : unit -> unit
      , ioDesc : Descriptors.iodesc option }

  datatype writer =
    WR of
      { name : string
      , chunkSize : int
      , writeVec : (vector_slice -> int) option
      , writeArr : (array_slice -> int) option
      , writeVecNB : (vector_slice -> int option) option
      , writeArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option
      , canOutput : (unit -> bool) option
      , getPos : (unit -> pos) option
      , setPos : (pos -> unit) option
      , endPos : (unit -> pos) option
      , verifyPos : (unit -> pos) option
      , close : unit -> unit
      , ioDesc : Descriptors.iodesc option }

  val openVector : vector -> reader
  val nullRd : unit -> reader
  val nullWr : unit -> writer
  val augmentReader : reader -> reader
  val augmentWriter : writer -> writer
end

functor PrimIO
  (structure Vector : MONO_VECTOR
   structure VectorSlice : MONO_VECTOR_SLICE
   structure Array : MONO_ARRAY
   structure ArraySlice : MONO_ARRAY_SLICE
   sharing type Vector.elem = VectorSlice.elem = Array.elem = ArraySlice.elem
   sharing type Vector.vector = VectorSlice.vector = Array.vector = ArraySlice.vector
   sharing type VectorSlice.slice = ArraySlice.vector_slice
   sharing type Array.array = ArraySlice.array
   val someElem : Vector.elem
   eqtype pos
   val compare : pos * pos -> order) : PRIM_IO =
struct
  type elem = Vector.elem
  type vector = Vector.vector
  type vector_slice = VectorSlice.slice
  type array = Array.array
  type array_slice = ArraySlice.slice
  type pos = pos

  val compare = compare

  datatype reader =
    RD of
      { name : string
      , chunkSize : int
      , readVec : (int -> vector) option
      , readArr : (array_slice -> int) option
      , readVecNB : (int -> vector option) option
      , readArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option
      , canInput : (unit -> bool) option
      , avail : unit -> int option
      , getPos : (unit -> pos) option
      , setPos : (pos -> unit) option
      , endPos : (unit -> pos) option
      , verifyPos : (unit -> pos) option
      , close : unit -> unit
      , ioDesc : Descriptors.iodesc option }

  datatype writer =
    WR of
      { name : string
      , chunkSize : int
      , writeVec : (vector_slice -> int) option
      , writeArr : (array_slice -> int) option
      , writeVecNB : (vector_slice -> int option) option
      , writeArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option
      , canOutput : (unit -> bool) option
      , getPos : (unit -> pos) option
      , setPos : (pos -> unit) option
      , endPos : (unit -> pos) option
      , verifyPos : (unit -> pos) option
      , close : unit -> unit
      , ioDesc : Descriptors.iodesc option }

  fun whileOpen (isClosed : bool ref) (action : 'a -> 'b) (argument : 'a) : 'b =
    if !isClosed then raise IO.ClosedStream else action argument

  fun deliver (source : vector, target : array_slice) : int =
    let val (array, start, _) = ArraySlice.base target
    in Array.copyVec {src = source, dst = array, di = start}; Vector.length source end

  fun vectorReader (name : string, source : vector) : reader =
    let
      val (position, isClosed) = (ref 0, ref false)
      fun remaining () : int = Vector.length source - !position
      fun take (wanted : int) : vector =
        let
          val count = if wanted < 0 then raise Size else Int.min (wanted, remaining ())
        in
          VectorSlice.vector (VectorSlice.slice (source, !position, SOME count)) before position := !position + count
        end
      val readVec = whileOpen isClosed take
      fun readArr (target : array_slice) : int = deliver (readVec (ArraySlice.length target), target)
    in
      RD { name = name, chunkSize = Int.max (1, Vector.length source), readVec = SOME readVec, readArr = SOME readArr
         , readVecNB = SOME (SOME o readVec), readArrNB = SOME (SOME o readArr)
         , block = SOME (whileOpen isClosed ignore), canInput = SOME (whileOpen isClosed (fn () => true))
         , avail = whileOpen isClosed (SOME o remaining), getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE
         , close = fn () => isClosed := true, ioDesc = NONE }
    end

  fun openVector (source : vector) : reader = vectorReader ("<vector>", source)
  fun nullRd () : reader = vectorReader ("<null>", Vector.fromList [])

  fun nullWr () : writer =
    let
      val isClosed = ref false
      val (writeVec, writeArr) = (whileOpen isClosed VectorSlice.length, whileOpen isClosed ArraySlice.length)
    in
      WR { name = "<null>", chunkSize = 1, writeVec = SOME writeVec, writeArr = SOME writeArr
         , writeVecNB = SOME (SOME o writeVec), writeArrNB = SOME (SOME o writeArr)
         , block = SOME (whileOpen isClosed ignore), canOutput = SOME (whileOpen isClosed (fn () => true))
         , getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE, close = fn () => isClosed := true
         , ioDesc = NONE }
    end

  (* A transfer that blocks, and one that does not. *)
  type ('a, 'b) transfers = ('a -> 'b) option * ('a -> 'b option) option

  fun either (NONE, second : 'a option) : 'a option = second
    | either (first, _) = first

  (* Makes up for either transfer from the other. *)
  fun complete (block : (unit -> unit) option, isReady : (unit -> bool) option) (transfers : ('a, 'b) transfers) =
    case (transfers, block, isReady) of
      ((NONE, SOME attempt), SOME block, _) =>
        let fun wait argument = (block (); case attempt argument of SOME result => result | NONE => wait argument)
        in (SOME wait, SOME attempt) end
    | ((SOME wait, NONE), _, SOME isReady) => (SOME wait, SOME (fn x => if isReady () then SOME (wait x) else NONE))
    | _ => transfers

  (* Makes up for missing transfers from those of another form. `adapt` gives an argument for them, and what to do
     with their result. *)
  fun borrow (own : ('a, 'b) transfers, other : ('c, 'd) transfers, adapt : 'a -> 'c * ('d -> 'b)) =
    let
      fun wait transfer argument = let val (argument, finish) = adapt argument in finish (transfer argument) end
      fun attempt transfer argument =
        let val (argument, finish) = adapt argument in Option.map finish (transfer argument) end
    in
      (either (#1 own, Option.map wait (#1 other)), either (#2 own, Option.map attempt (#2 other)))
    end

  fun augmentReader (RD reader) : reader =
    let
      val (vectors, arrays) = ((#readVec reader, #readVecNB reader), (#readArr reader, #readArrNB reader))
      fun viaArray (wanted : int) : array_slice * (int -> vector) =
        let val array = Array.array (wanted, someElem)
        in (ArraySlice.full array, fn count => ArraySlice.vector (ArraySlice.slice (array, 0, SOME count))) end
      fun viaVector (target : array_slice) : int * (vector -> int) =
        (ArraySlice.length target, fn source => deliver (source, target))
      val waiting = (#block reader, #canInput reader)
      val (readVec, readVecNB) = complete waiting (borrow (vectors, arrays, viaArray))
      val (readArr, readArrNB) = complete waiting (borrow (arrays, vectors, viaVector))
    in
      RD { name = #name reader, chunkSize = #chunkSize reader, readVec = readVec, readArr = readArr
         , readVecNB = readVecNB, readArrNB = readArrNB, block = #block reader, canInput = #canInput reader
         , avail = #avail reader, getPos = #getPos reader, setPos = #setPos reader, endPos = #endPos reader
         , verifyPos = #verifyPos reader, close = #close reader, ioDesc = #ioDesc reader }
    end

  fun augmentWriter (WR writer) : writer =
    let
      val (vectors, arrays) = ((#writeVec writer, #writeVecNB writer), (#writeArr writer, #writeArrNB writer))
      fun same (count : int) : int = count
      fun viaArray (source : vector_slice) : array_slice * (int -> int) =
        (ArraySlice.full (Array.tabulate (VectorSlice.length source, fn i => VectorSlice.sub (source, i))), same)
      fun viaVector (source : array_slice) : vector_slice * (int -> int) =
        (VectorSlice.full (ArraySlice.vector source), same)
      val waiting = (#block writer, #canOutput writer)
      val (writeVec, writeVecNB) = complete waiting (borrow (vectors, arrays, viaArray))
      val (writeArr, writeArrNB) = complete waiting (borrow (arrays, vectors, viaVector))
    in
      WR { name = #name writer, chunkSize = #chunkSize writer, writeVec = writeVec, writeArr = writeArr
         , writeVecNB = writeVecNB, writeArrNB = writeArrNB, block = #block writer, canOutput = #canOutput writer
         , getPos = #getPos writer, setPos = #setPos writer, endPos = #endPos writer, verifyPos = #verifyPos writer
         , close = #close writer, ioDesc = #ioDesc writer }
    end
end
