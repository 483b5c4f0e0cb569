(* Functional input streams. What has been read is a chain of chunks, and a stream is a place in one of them. *)

functor InputStreams (Parts : STREAM_PARTS) =
struct
  structure Vector = Parts.Vector
  structure VectorSlice = Parts.VectorSlice
  structure PrimIO = Parts.PrimIO
  open StreamErrors

  (* `position` is where the chunk starts in the file, if the reader could say. *)
  datatype chunk = Chunk of {data : Vector.vector, position : PrimIO.pos option, next : link ref, source : source}
  (* An end of stream is an empty chunk after `End`: more may follow it, as on a terminal. *)
  and link = Unread | More of chunk | End of chunk
  and source = Source of {given : PrimIO.reader, reader : PrimIO.reader, isActive : bool ref, isClosed : bool ref}

  datatype instream = In of chunk * int

  fun empty () : Vector.vector = Vector.fromList []
  fun part (data : Vector.vector, start : int, count : int) : Vector.vector =
    if count = Vector.length data then data else VectorSlice.vector (VectorSlice.slice (data, start, SOME count))

  fun buffer (In (Chunk {data, ...}, index)) : Vector.vector * int = (data, index)
  fun seek (In (chunk, _), index : int) : instream = In (chunk, index)

  fun positionOf (PrimIO.RD {getPos = SOME getPos, setPos = SOME _, ...}) : PrimIO.pos option = SOME (getPos ())
    | positionOf _ = NONE

  fun mkInstream (given : PrimIO.reader, data : Vector.vector) : instream =
    let
      val () = Hint.outOfLine ()
      val source =
        Source {given = given, reader = PrimIO.augmentReader given, isActive = ref true, isClosed = ref false}
      val position = if Vector.length data = 0 then positionOf given handle _ => NONE else NONE
    in
      In (Chunk {data = data, position = position, next = ref Unread, source = source}, 0)
    end

  (* What follows a chunk. That stays `Unread` if `read` would block, or the reader is no longer the stream's. *)
  fun extend (Chunk {next, source as Source {reader as PrimIO.RD {name, ...}, isActive, ...}, ...}, function, read) =
    ( case (!next, !isActive) of
        (Unread, true) =>
          attempt (name, function, fn () =>
            let
              val position = positionOf reader
              fun link (data : Vector.vector) : link =
                (if Vector.length data = 0 then End else More)
                  (Chunk {data = data, position = position, next = ref Unread, source = source})
            in
              Option.app (fn data => next := link data) (read reader)
            end)
      | _ => ()
    ; !next )

  fun following (chunk : chunk, function : string) : link =
    ( Hint.outOfLine ()
    ; extend (chunk, function, fn PrimIO.RD {readVec, chunkSize, ...} =>
        SOME (required (readVec, IO.BlockingNotSupported) (Int.max (1, chunkSize)))) )

  (* At most so many elements, all from one chunk; none only at an end of stream, which it passes. *)
  fun inputSome (stream as In (chunk as Chunk {data, ...}, index), most : int, function : string) =
    if index < Vector.length data then
      let val count = Int.min (most, Vector.length data - index)
      in (part (data, index, count), In (chunk, index + count)) end
    else
      case following (chunk, function) of
        More chunk => inputSome (In (chunk, 0), most, function)
      | End chunk => (empty (), In (chunk, 0))
      | Unread => (empty (), stream)

  fun inputUpTo (stream : instream, most : int, function : string) : Vector.vector * instream =
    let
      fun loop (stream, 0, pieces) = (Vector.concat (List.rev pieces), stream)
        | loop (stream, most, pieces) =
            let val (piece, rest) = inputSome (stream, most, function)
            in loop (rest, if Vector.length piece = 0 then 0 else most - Vector.length piece, piece :: pieces) end
    in
      Hint.outOfLine ();
      loop (stream, most, [])
    end

  fun input (stream : instream) : Vector.vector * instream =
    (Hint.outOfLine (); inputSome (stream, Vector.maxLen, "input"))
  fun inputAll (stream : instream) : Vector.vector * instream = inputUpTo (stream, Vector.maxLen, "inputAll")

  fun inputN (stream as In (chunk as Chunk {data, ...}, index), count : int) : Vector.vector * instream =
    if count < 0 then raise Size
    else if count <= Vector.length data - index then (part (data, index, count), In (chunk, index + count))
    else (Hint.unlikely (); inputUpTo (stream, count, "inputN"))

  (* Both results are made here, so that a caller's loop need not allocate them. *)
  fun input1 (In (chunk as Chunk {data, ...}, index)) : (Vector.elem * instream) option =
    if Bounds.below (index, Vector.length data) then SOME (Vector.sub (data, index), In (chunk, index + 1))
    else
      case (Hint.unlikely (); following (chunk, "input1")) of
        More (chunk as Chunk {data, ...}) => SOME (Vector.sub (data, 0), In (chunk, 1))
      | _ => NONE

  fun endOfStream (In (chunk as Chunk {data, ...}, index)) : bool =
    index = Vector.length data
    andalso (case (Hint.unlikely (); following (chunk, "endOfStream")) of More _ => false | _ => true)

  fun canInput (In (chunk, index), wanted : int) : int option =
    let
      fun read (PrimIO.RD {readVecNB, chunkSize, ...}) : Vector.vector option =
        required (readVecNB, IO.NonblockingNotSupported) (Int.max (1, chunkSize))
      fun loop (chunk as Chunk {data, source = Source {isActive, ...}, ...}, earlier : int) : int option =
        let
          val count = earlier + Vector.length data
        in
          if count >= wanted then SOME wanted
          else
            case extend (chunk, "canInput", read) of
              More chunk => loop (chunk, count)
            | End _ => SOME count
            | Unread => if count = 0 andalso !isActive then NONE else SOME count
        end
    in
      Hint.outOfLine ();
      if wanted < 0 then raise Size else loop (chunk, ~index)
    end

  fun closeIn (In (Chunk {source = Source {reader = PrimIO.RD {name, close, ...}, isActive, isClosed, ...}, ...}, _)) =
    ( Hint.outOfLine ()
    ; if !isClosed then () else (isClosed := true; isActive := false; attempt (name, "closeIn", close)) )

  fun activeSource (Chunk {source as Source {reader = PrimIO.RD {name, ...}, isActive, ...}, ...}, function : string) =
    if !isActive then source else fail (name, function, IO.ClosedStream)

  fun getReader (In (chunk, index)) : PrimIO.reader * Vector.vector =
    let
      val Source {given, isActive, ...} = activeSource (chunk, "getReader")
      fun unused (Chunk {data, next, ...}, index : int) : Vector.vector list =
        part (data, index, Vector.length data - index)
        :: (case !next of More chunk => unused (chunk, 0) | End chunk => unused (chunk, 0) | Unread => [])
    in
      isActive := false;
      (given, Vector.concat (unused (chunk, index)))
    end

  (* Only the reader knows what positions mean, so it reads its way there from the chunk's start. *)
  fun filePosIn (In (chunk as Chunk {position, ...}, index)) : PrimIO.pos =
    let
      val Source {reader = PrimIO.RD {name, getPos, setPos, readVec, ...}, ...} = activeSource (chunk, "filePosIn")
      fun skip (count : int) : unit =
        case if count = 0 then 0 else Vector.length (required (readVec, IO.BlockingNotSupported) count) of
          0 => ()
        | read => skip (count - read)
    in
      case (position, getPos, setPos) of
        (SOME start, SOME getPos, SOME setPos) =>
          attempt (name, "filePosIn", fn () =>
            let val current = getPos () in setPos start; skip index; getPos () before setPos current end)
      | _ => fail (name, "filePosIn", IO.RandomAccessNotSupported)
    end
end
