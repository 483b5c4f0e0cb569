(* IMPERATIVE_IO, with its insides on show.

   An input stream is a functional one, with the place in its buffer kept apart. So a read within the buffer changes
   only an index. *)

signature INPUT_BUFFERS =
sig
  type instream
  type vector
  (* What the stream reads next lies in this vector from this index on, as far as that goes. *)
  val buffer : instream -> vector * int
  (* The stream at another index of its buffer. *)
  val seek : instream * int -> instream
  (* So many elements of a buffer from an index. *)
  val part : vector * int * int -> vector
end

functor ImperativeStreams
  (structure StreamIO : STREAM_IO
   structure Vector : MONO_VECTOR
   structure Buffers : INPUT_BUFFERS
   sharing type StreamIO.elem = Vector.elem
   sharing type StreamIO.vector = Vector.vector = Buffers.vector
   sharing type StreamIO.instream = Buffers.instream) =
struct
  structure StreamIO = StreamIO
  type vector = StreamIO.vector
  type elem = StreamIO.elem

  datatype instream = In of {data : vector ref, index : int ref, base : StreamIO.instream ref}

  fun mkInstream (stream : StreamIO.instream) : instream =
    let val (data, index) = Buffers.buffer stream in In {data = ref data, index = ref index, base = ref stream} end

  fun getInstream (In {base, index, ...}) : StreamIO.instream = Buffers.seek (!base, !index)

  fun setInstream (In {data, index, base}, stream : StreamIO.instream) : unit =
    let val (buffer, at) = Buffers.buffer stream in data := buffer; index := at; base := stream end

  fun through (stream : instream, read : StreamIO.instream -> 'a * StreamIO.instream) : 'a =
    let val (result, rest) = read (getInstream stream) in setInstream (stream, rest); result end

  fun input (stream : instream) : vector = (Hint.outOfLine (); through (stream, StreamIO.input))
  fun inputAll (stream : instream) : vector = (Hint.outOfLine (); through (stream, StreamIO.inputAll))

  fun inputN (stream as In {data = ref data, index as ref at, ...}, count : int) : vector =
    ( Hint.outOfLine ()
    ; if 0 < count andalso count <= Vector.length data - at then (index := at + count; Buffers.part (data, at, count))
      else through (stream, fn rest => StreamIO.inputN (rest, count)) )

  (* The slow paths give a list of at most one element. Every `SOME` is then made in line, where a caller that takes it
     apart at once need not allocate it. *)
  fun optional (element :: _ : elem list) : elem option = SOME element
    | optional [] = NONE

  (* Unlike the functional one, it passes an end of stream. *)
  fun input1Slowly (stream : instream) : elem list =
    ( Hint.outOfLine ()
    ; through (stream, fn rest =>
        case StreamIO.input1 rest of
          SOME (element, after) => ([element], after)
        | NONE => ([], #2 (StreamIO.input rest))) )

  fun input1 (stream as In {data = ref data, index as ref at, ...}) : elem option =
    if Bounds.below (at, Vector.length data) then (index := at + 1; SOME (Vector.sub (data, at)))
    else (Hint.unlikely (); optional (input1Slowly stream))

  fun lookaheadSlowly (stream : instream) : elem list =
    case (Hint.outOfLine (); StreamIO.input1 (getInstream stream)) of SOME (element, _) => [element] | NONE => []

  fun lookahead (stream as In {data = ref data, index = ref at, ...}) : elem option =
    if Bounds.below (at, Vector.length data) then SOME (Vector.sub (data, at))
    else (Hint.unlikely (); optional (lookaheadSlowly stream))

  fun endsSlowly (stream : instream) : bool = (Hint.outOfLine (); StreamIO.endOfStream (getInstream stream))

  fun endOfStream (stream as In {data, index, ...}) : bool =
    !index >= Vector.length (!data) andalso (Hint.unlikely (); endsSlowly stream)

  fun canInput (stream : instream, count : int) : int option =
    (Hint.outOfLine (); StreamIO.canInput (getInstream stream, count))

  (* What was read ahead goes too. *)
  fun closeIn (stream as In {data, index, base}) : unit =
    let fun skip () = if Vector.length (input stream) = 0 then () else skip ()
    in Hint.outOfLine (); StreamIO.closeIn (!base); index := Vector.length (!data); skip () end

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
