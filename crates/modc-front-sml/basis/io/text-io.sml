structure TextIO :> TEXT_IO =
struct
  structure Functional = Streams (structure Parts = TextParts val endsLine = SOME (fn c : char => c = #"\n"))
  structure Imperative = ImperativeStreams
    (structure StreamIO = Functional structure Vector = CharVector val part = substring)
  open Imperative

  (* How many characters there are from an index to the end of the line, with its newline; or 0 if it has none. *)
  fun lineLength (text : string, start : int) : int =
    let
      fun from (i : int) : int =
        if i >= size text then 0 else if Bytes.char (text, i) = #"\n" then i + 1 - start else from (i + 1)
    in
      from start
    end

  (* Takes the pieces of a line that an end of stream cut short, the last first. *)
  fun lastLine (pieces : string list) : string option =
    case concat (List.rev ("\n" :: pieces)) of "\n" => NONE | line => SOME line

  (* Reads the rest of a line. It passes an end of stream, with or without a line before it. *)
  fun restOfLine (Functional.In (chunk as Functional.Chunk {data, ...}, index), pieces : string list) =
    case lineLength (data, index) of
      0 =>
        let
          val pieces = Bytes.between (data, index, size data) :: pieces
        in
          case Functional.following (chunk, "inputLine") of
            Functional.More next => restOfLine (Functional.In (next, 0), pieces)
          | Functional.End next => (lastLine pieces, Functional.In (next, 0))
          | Functional.Unread => (lastLine pieces, Functional.In (chunk, size data))
        end
    | count =>
        (SOME (concat (List.rev (substring (data, index, count) :: pieces))), Functional.In (chunk, index + count))

  structure StreamIO =
  struct
    open Functional

    fun inputLine (stream : instream) : (string * instream) option =
      case restOfLine (stream, []) of (SOME line, rest) => SOME (line, rest) | (NONE, _) => NONE

    fun outputSubstr (stream : outstream, text : Substring.substring) : unit = output (stream, Substring.string text)
  end

  fun inputLine (stream as In {chunk, index, ...}) : string option =
    case if refill stream then lineLength (!chunk, !index) else 0 of
      0 =>
        let val first = take (stream, remaining stream) in beyond (stream, fn rest => restOfLine (rest, [first])) end
    | count => SOME (take (stream, count))

  fun outputSubstr (stream : outstream, text : Substring.substring) : unit = output (stream, Substring.string text)

  fun scanStream scan (stream : instream) =
    case scan StreamIO.input1 (getInstream stream) of
      SOME (result, rest) => (setInstream (stream, rest); SOME result)
    | NONE => NONE

  fun fromReader (reader : TextPrimIO.reader) : instream = mkInstream (StreamIO.mkInstream (reader, ""))
  fun openIn (name : string) : instream = fromReader (TextFiles.openIn name)
  fun openString (text : string) : instream = fromReader (TextPrimIO.openVector text)
  fun openOut (name : string) : outstream = mkOutstream (StreamIO.mkOutstream (TextFiles.openOut name))
  fun openAppend (name : string) : outstream = mkOutstream (StreamIO.mkOutstream (TextFiles.openAppend name))

  fun standardWriter (file : int, name : string) : TextPrimIO.writer =
    TextFiles.writer ({file = file, name = name, hasPosition = false}, TextFiles.chunkSize)

  val stdIn = fromReader (TextFiles.reader {file = 0, name = "<stdin>", hasPosition = false})
  val stdErr = mkOutstream (StreamIO.mkOutstream (standardWriter (2, "<stderr>"), IO.NO_BUF))

  fun printTo (stream : StreamIO.outstream) : unit =
    StandardOutput.detour := SOME (fn text => (StreamIO.output (stream, text); StreamIO.flushOut stream))

  (* Once the stream that the runtime buffers has ended, `print` must fail as output to that stream does. *)
  fun refusePrint () : unit =
    if Option.isSome (!StandardOutput.detour) then ()
    else StandardOutput.detour := SOME (fn _ => StreamErrors.fail ("<stdout>", "output", IO.ClosedStream))

  val stdOut as Out standard =
    mkOutstream (Functional.make (standardWriter (1, "<stdout>"), IO.BLOCK_BUF, SOME
      { write = StandardOutput.write, write1 = StandardOutput.write1, flush = StandardOutput.flush
      , onEnd = refusePrint }))

  fun setOutstream (Out current, stream : StreamIO.outstream) : unit =
    (current := stream; if current = standard then printTo stream else ())

  fun setPosOut (stream : outstream, position : StreamIO.out_pos) : unit =
    setOutstream (stream, StreamIO.setPosOut position)

  val print = print
end
