(* STREAM_IO, with its insides on show. `endsLine` is for text. *)

functor Streams (structure Parts : STREAM_PARTS val endsLine : (Parts.Vector.elem -> bool) option) =
struct
  structure Input = InputStreams (Parts)
  structure Output = OutputStreams (structure Parts = Parts val endsLine = endsLine)
  open Input Output

  type elem = PrimIO.elem
  type vector = PrimIO.vector
  type reader = PrimIO.reader
  type writer = PrimIO.writer
  type pos = PrimIO.pos
end
