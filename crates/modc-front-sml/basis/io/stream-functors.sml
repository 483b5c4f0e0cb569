functor StreamIO (include STREAM_PARTS) :> STREAM_IO
  where type elem = PrimIO.elem
  where type vector = PrimIO.vector
  where type reader = PrimIO.reader
  where type writer = PrimIO.writer
  where type pos = PrimIO.pos =
  Streams
    (structure Parts =
     struct
       structure PrimIO = PrimIO
       structure Vector = Vector
       structure VectorSlice = VectorSlice
       structure Array = Array
       structure ArraySlice = ArraySlice
       val someElem = someElem
     end
     val endsLine = NONE)

functor ImperativeIO
  (structure StreamIO : STREAM_IO
   structure Vector : MONO_VECTOR
   structure Array : MONO_ARRAY
   sharing type StreamIO.elem = Vector.elem = Array.elem
   sharing type StreamIO.vector = Vector.vector = Array.vector) : IMPERATIVE_IO =
  ImperativeStreams
    (structure StreamIO = StreamIO
     structure Vector = Vector
     (* Nothing is known of this stream's buffers, so it passes for one with none. *)
     structure Buffers =
     struct
       type instream = StreamIO.instream
       type vector = Vector.vector
       fun buffer (_ : instream) : vector * int = (Vector.fromList [], 0)
       fun seek (stream : instream, _ : int) : instream = stream
       fun part (empty : vector, _ : int, _ : int) : vector = empty
     end)
