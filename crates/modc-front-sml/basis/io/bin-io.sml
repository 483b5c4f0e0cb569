signature BIN_IO =
sig
  include IMPERATIVE_IO
    where type StreamIO.vector = Word8Vector.vector
    where type StreamIO.elem = word8
    where type StreamIO.reader = BinPrimIO.reader
    where type StreamIO.writer = BinPrimIO.writer
    where type StreamIO.pos = BinPrimIO.pos

  val openIn : string -> instream
  val openOut : string -> outstream
  val openAppend : string -> outstream
end

structure BinIO :> BIN_IO =
struct
  structure Functional = Streams (structure Parts = BinaryParts val endsLine = NONE)
  structure Imperative = ImperativeStreams
    (structure StreamIO = Functional structure Vector = Word8Vector structure Buffers = Functional)
  open Imperative

  fun openIn (name : string) : instream =
    (Hint.outOfLine (); mkInstream (StreamIO.mkInstream (BinaryFiles.openIn name, Functional.empty ())))
  fun openOut (name : string) : outstream = mkOutstream (StreamIO.mkOutstream (BinaryFiles.openOut name))
  fun openAppend (name : string) : outstream = mkOutstream (StreamIO.mkOutstream (BinaryFiles.openAppend name))
end
