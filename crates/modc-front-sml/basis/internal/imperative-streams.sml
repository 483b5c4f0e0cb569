(* IMPERATIVE_IO, with its insides on show.

   An input stream takes a whole chunk at a time from the functional stream under it, and steps through that on its
   own. Once the program asks for the functional stream it takes no more chunks, as finding the place in one again
   and again would be slow. *)

functor ImperativeStreams
  (structure StreamIO : STREAM_IO
   structure Vector : MONO_VECTOR
   sharing type StreamIO.elem = Vector.elem
   sharing type StreamIO.vector = Vector.vector
   (* So many elements from an index. *)
   val part : Vector.vector * int * int -> Vector.vector) =
struct
  structure StreamIO = StreamIO
  type vector = StreamIO.vector
  type elem = StreamIO.elem

  (* The chunk lies from `start` to `rest`. *)
  datatype instream =
    In of { chunk : vector ref, index : int ref, start : StreamIO.instream ref, rest : StreamIO.instream ref
          , takesChunks : bool ref }

  fun empty () : vector = Vector.fromList []

  fun mkInstream (stream : StreamIO.instream) : instream =
    In {chunk = ref (empty ()), index = ref 0, start = ref stream, rest = ref stream, takesChunks = ref true}

  fun remaining (In {chunk, index, ...}) : int = Vector.length (!chunk) - !index

  fun take (In {chunk, index, ...}, count : int) : vector =
    (if count = Vector.length (!chunk) then !chunk else part (!chunk, !index, count)) before index := !index + count

  (* Whether the chunk has more, after taking another if need be. It never passes an end of stream. *)
  fun refill (stream as In {chunk, index, start, rest, takesChunks}) : bool =
    remaining stream > 0 orelse
    (!takesChunks andalso
     let val (data, after) = StreamIO.input (!rest)
     in Vector.length data > 0 andalso (chunk := data; index := 0; start := !rest; rest := after; true) end)

  (* Reads from the functional stream, once the chunk is used up. *)
  fun beyond (In {start, rest, ...}, read : StreamIO.instream -> 'a * StreamIO.instream) : 'a =
    let val (result, after) = read (!rest) in start := after; rest := after; result end

  fun current (stream as In {index, start, rest, ...}) : StreamIO.instream =
    if remaining stream = 0 then !rest else #2 (StreamIO.inputN (!start, !index))

  fun setInstream (In {chunk, index, start, rest, takesChunks}, stream : StreamIO.instream) : unit =
    (index := Vector.length (!chunk); start := stream; rest := stream; takesChunks := false)

  fun getInstream (stream : instream) : StreamIO.instream =
    let val functional = current stream in setInstream (stream, functional); functional end

  fun input (stream : instream) : vector =
    if remaining stream > 0 then take (stream, remaining stream) else beyond (stream, StreamIO.input)

  fun input1Slowly (stream as In {chunk, index, ...}) : elem option =
    if refill stream then (index := 1; SOME (Vector.sub (!chunk, 0)))
    else
      beyond (stream, fn rest =>
        case StreamIO.input1 rest of
          SOME (element, after) => (SOME element, after)
        | NONE => (NONE, #2 (StreamIO.input rest)))

  fun input1 (stream as In {chunk = ref data, index as ref at, ...}) : elem option =
    if at < Vector.length data then (index := at + 1; SOME (Vector.sub (data, at))) else input1Slowly stream

  fun lookaheadSlowly (stream as In {chunk, rest, ...}) : elem option =
    if refill stream then SOME (Vector.sub (!chunk, 0)) else Option.map #1 (StreamIO.input1 (!rest))

  fun lookahead (stream as In {chunk = ref data, index = ref at, ...}) : elem option =
    if at < Vector.length data then SOME (Vector.sub (data, at)) else lookaheadSlowly stream

  fun endOfStream (stream as In {rest, ...}) : bool = remaining stream = 0 andalso StreamIO.endOfStream (!rest)

  (* The rest of the chunk, and then what `read` gives. *)
  fun across (stream as In {rest, ...}, read : StreamIO.instream -> vector * StreamIO.instream) : vector =
    let
      val result as (more, _) = read (!rest)
      val first = take (stream, remaining stream)
    in
      ignore (beyond (stream, fn _ => result));
      if Vector.length first = 0 then more else Vector.concat [first, more]
    end

  fun inputN (stream : instream, count : int) : vector =
    if count < 0 then raise Size
    else if count = 0 orelse (refill stream andalso count <= remaining stream) then take (stream, count)
    else across (stream, fn rest => StreamIO.inputN (rest, count - remaining stream))

  fun inputAll (stream : instream) : vector = across (stream, StreamIO.inputAll)

  fun canInput (stream : instream, count : int) : int option =
    if 0 <= count andalso count <= remaining stream then SOME count else StreamIO.canInput (current stream, count)

  (* What was read ahead goes too. *)
  fun closeIn (stream as In {rest, ...}) : unit =
    (StreamIO.closeIn (!rest); setInstream (stream, #2 (StreamIO.inputAll (!rest))))

  datatype outstream = Out of StreamIO.outstream ref

  fun mkOutstream (stream : StreamIO.outstream) : outstream = Out (ref stream)
  fun getOutstream (Out current) : StreamIO.outstream = !current
  fun setOutstream (Out current, stream : StreamIO.outstream) : unit = current := stream
  fun output (Out current, data : vector) : unit = StreamIO.output (!current, data)
  fun output1 (Out current, element : elem) : unit = StreamIO.output1 (!current, element)
  fun flushOut (Out current) : unit = StreamIO.flushOut (!current)
  fun closeOut (Out current) : unit = StreamIO.closeOut (!current)
  fun getPosOut (Out current) : StreamIO.out_pos = StreamIO.getPosOut (!current)
  fun setPosOut (stream : outstream, position : StreamIO.out_pos) : unit =
    setOutstream (stream, StreamIO.setPosOut position)
end
