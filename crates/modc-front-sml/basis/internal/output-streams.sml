(* Buffered output streams. *)

functor OutputStreams (structure Parts : STREAM_PARTS val endsLine : (Parts.Vector.elem -> bool) option) =
struct
  structure Vector = Parts.Vector
  structure VectorSlice = Parts.VectorSlice
  structure Array = Parts.Array
  structure ArraySlice = Parts.ArraySlice
  structure PrimIO = Parts.PrimIO
  open StreamErrors

  datatype state = Active | Terminated | Closed

  (* Output that fits in `window` is just copied there. It is the sink's buffer, or empty while output needs more. *)
  datatype outstream = Out of {window : Array.array ref, used : int ref, mode : IO.buffer_mode ref, sink : sink}
  and sink = Sink of
    { given : PrimIO.writer, writer : PrimIO.writer, name : string, buffer : Array.array ref, state : state ref
    , forget : (unit -> unit) ref }

  datatype out_pos = OutPos of outstream * PrimIO.pos

  fun noRoom () : Array.array = Array.fromList []

  fun writeVector (Sink {writer = PrimIO.WR {writeVec, ...}, ...}, data : Vector.vector) : unit =
    let
      fun from (start : int) : unit =
        if start >= Vector.length data then ()
        else from (start + required (writeVec, IO.BlockingNotSupported) (VectorSlice.slice (data, start, NONE)))
    in
      from 0
    end

  (* What cannot be written is dropped, so that a failure is reported once. *)
  fun drain (Out {used, sink = Sink {buffer, writer = PrimIO.WR {writeArr, ...}, ...}, ...}) : unit =
    let
      val count = !used
      fun unwritten (start : int) : ArraySlice.slice = ArraySlice.slice (!buffer, start, SOME (count - start))
      fun from (start : int) : unit =
        if start >= count then () else from (start + required (writeArr, IO.BlockingNotSupported) (unwritten start))
    in
      used := 0;
      from 0
    end

  fun perform (Out {sink = Sink {name, state, ...}, ...}, function : string, action : unit -> 'a) : 'a =
    attempt (name, function, fn () => if !state = Active then action () else raise IO.ClosedStream)

  fun flushOut (stream as Out {sink = Sink {state, ...}, ...}) : unit =
    (Hint.outOfLine (); if !state = Active then perform (stream, "flushOut", fn () => drain stream) else ())

  fun mkOutstream (given as PrimIO.WR {name, ...}, mode : IO.buffer_mode) : outstream =
    let
      val () = Hint.outOfLine ()
      val forget = ref ignore
      val sink = Sink
        { given = given, writer = PrimIO.augmentWriter given, name = name, buffer = ref (noRoom ()), state = ref Active
        , forget = forget }
      val stream = Out {window = ref (noRoom ()), used = ref 0, mode = ref mode, sink = sink}
    in
      forget := Cleanup.track (fn () => flushOut stream); stream
    end

  fun store (stream as Out {window, used, mode, sink}, data : Vector.vector) : unit =
    let
      val Sink {buffer, writer = PrimIO.WR {chunkSize, ...}, ...} = sink
    in
      if !used + Vector.length data > chunkSize then drain stream else ();
      if !mode = IO.NO_BUF orelse Vector.length data >= chunkSize then (drain stream; writeVector (sink, data))
      else
        ( if Array.length (!buffer) = 0 then buffer := Array.array (chunkSize, Parts.someElem) else ()
        ; if !mode = IO.LINE_BUF andalso Option.isSome endsLine then () else window := !buffer
        ; Array.copyVec {src = data, dst = !buffer, di = !used}
        ; used := !used + Vector.length data )
    end

  fun outputSlowly (stream as Out {mode, ...}, data : Vector.vector, function : string) : unit =
    ( Hint.outOfLine ()
    ; perform (stream, function, fn () =>
        ( store (stream, data)
        ; case (!mode, endsLine) of
            (IO.NO_BUF, _) => drain stream
          | (IO.LINE_BUF, SOME endsLine) => if Vector.exists endsLine data then drain stream else ()
          | _ => () )) )

  fun output (stream as Out {window = ref window, used as ref at, ...}, data : Vector.vector) : unit =
    ( Hint.outOfLine ()
    ; if at + Vector.length data < Array.length window then
        (used := at + Vector.length data; Array.copyVec {src = data, dst = window, di = at})
      else (Hint.unlikely (); outputSlowly (stream, data, "output")) )

  fun outputSlice (stream as Out {window = ref window, used as ref at, ...}, data : VectorSlice.slice) : unit =
    if at + VectorSlice.length data < Array.length window then
      (used := at + VectorSlice.length data; ArraySlice.copyVec {src = data, dst = window, di = at})
    else (Hint.unlikely (); outputSlowly (stream, VectorSlice.vector data, "output"))

  fun output1Slowly (stream : outstream, element : Vector.elem) : unit =
    (Hint.outOfLine (); outputSlowly (stream, Vector.fromList [element], "output1"))

  fun output1 (stream as Out {window = ref window, used as ref at, ...}, element : Vector.elem) : unit =
    if Bounds.below (at, Array.length window) then (Array.update (window, at, element); used := at + 1)
    else (Hint.unlikely (); output1Slowly (stream, element))

  fun finish (Out {window, sink = Sink {state, forget, ...}, ...}, final : state) : unit =
    (state := final; window := noRoom (); !forget ())

  fun closeOut (stream as Out {sink = Sink {writer = PrimIO.WR {close, ...}, name, state, ...}, ...}) : unit =
    ( Hint.outOfLine ()
    ; if !state = Closed then ()
      else
        attempt (name, "closeOut", fn () =>
          (if !state = Active then drain stream else (); finish (stream, Closed); close ())) )

  fun getWriter (stream as Out {mode, sink = Sink {given, ...}, ...}) : PrimIO.writer * IO.buffer_mode =
    perform (stream, "getWriter", fn () => (drain stream; finish (stream, Terminated); (given, !mode)))

  fun getBufferMode (Out {mode, ...}) : IO.buffer_mode = !mode
  fun setBufferMode (stream as Out {mode, window, ...}, new : IO.buffer_mode) : unit =
    (if new = IO.NO_BUF then flushOut stream else (); mode := new; window := noRoom ())

  fun getPosOut (stream as Out {sink = Sink {writer = PrimIO.WR {getPos, ...}, ...}, ...}) : out_pos =
    perform (stream, "getPosOut", fn () =>
      (drain stream; OutPos (stream, required (getPos, IO.RandomAccessNotSupported) ())))

  fun setPosOut (OutPos (stream as Out {sink = Sink {writer = PrimIO.WR {setPos, ...}, ...}, ...}, position)) =
    perform (stream, "setPosOut", fn () =>
      (drain stream; required (setPos, IO.RandomAccessNotSupported) position; stream))

  fun filePosOut (OutPos (_, position)) : PrimIO.pos = position
end
