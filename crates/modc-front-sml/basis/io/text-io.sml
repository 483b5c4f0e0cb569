structure TextIO :> TEXT_IO =
struct
  structure Functional = Streams (structure Parts = TextParts val endsLine = SOME (fn c : char => c = #"\n"))
  structure Imperative = ImperativeStreams
    (structure StreamIO = Functional structure Vector = CharVector structure Buffers = Functional)
  open Imperative

  (* The index after the first newline from an index on, which is beyond the text if that has none. *)
  fun lineEnd (text : string, start : int) : int = Bytes.search ("\n", text, start, size text) + 1

  (* Takes the pieces of a line that an end of stream cut short, the last first. *)
  fun lastLine (pieces : string list) : string option =
    case concat (List.rev ("\n" :: pieces)) of "\n" => NONE | line => SOME line

  (* Reads the rest of a line. It passes an end of stream, with or without a line before it. *)
  fun restOfLine (Functional.In (chunk as Functional.Chunk {data, ...}, index), pieces : string list) =
    let
      val stop = (Hint.outOfLine (); lineEnd (data, index))
      val pieces = Bytes.between (data, index, Int.min (stop, size data)) :: pieces
    in
      if stop <= size data then (SOME (concat (List.rev pieces)), Functional.In (chunk, stop))
      else
        case Functional.following (chunk, "inputLine") of
          Functional.More next => restOfLine (Functional.In (next, 0), pieces)
        | Functional.End next => (lastLine pieces, Functional.In (next, 0))
        | Functional.Unread => (lastLine pieces, Functional.In (chunk, size data))
    end

  structure StreamIO =
  struct
    open Functional

    fun inputLine (stream as In (chunk as Chunk {data, ...}, index)) : (string * instream) option =
      let
        val stop = lineEnd (data, index)
      in
        if stop <= size data then SOME (Bytes.between (data, index, stop), In (chunk, stop))
        else
          case (Hint.unlikely (); restOfLine (stream, [])) of
            (SOME line, In (chunk, index)) => SOME (line, In (chunk, index))
          | (NONE, _) => NONE
      end

    val outputSubstr = outputSlice
  end

  fun inputLineSlowly (stream : instream) : string option =
    (Hint.outOfLine (); through (stream, fn rest => restOfLine (rest, [])))

  fun inputLine (stream as In {data = ref data, index as ref start, ...}) : string option =
    let
      val stop = lineEnd (data, start)
    in
      if stop <= size data then (index := stop; SOME (Bytes.between (data, start, stop)))
      else (Hint.unlikely (); inputLineSlowly stream)
    end

  fun outputSubstr (stream : outstream, text : Substring.substring) : unit =
    StreamIO.outputSubstr (getOutstream stream, text)

  fun scanStream scan (stream : instream) =
    case scan StreamIO.input1 (getInstream stream) of
      SOME (result, rest) => (setInstream (stream, rest); SOME result)
    | NONE => NONE

  fun fromReader (reader : TextPrimIO.reader) : instream = mkInstream (StreamIO.mkInstream (reader, ""))
  fun openIn (name : string) : instream = fromReader (TextFiles.openIn name)
  fun openString (text : string) : instream = (Hint.outOfLine (); fromReader (TextPrimIO.openVector text))
  fun openOut (name : string) : outstream = mkOutstream (StreamIO.mkOutstream (TextFiles.openOut name))
  fun openAppend (name : string) : outstream = mkOutstream (StreamIO.mkOutstream (TextFiles.openAppend name))

  fun standard (file : int, name : string) : TextFiles.file = {file = file, name = name, hasPosition = false}

  val stdIn = fromReader (TextFiles.reader (standard (0, "<stdin>")))
  val stdOut =
    mkOutstream (StreamIO.mkOutstream (TextFiles.writer (standard (1, StandardOutput.name), 4 * TextFiles.chunkSize),
      if Descriptors.isTerminal 1 then IO.LINE_BUF else IO.BLOCK_BUF))
  val stdErr =
    mkOutstream (StreamIO.mkOutstream (TextFiles.writer (standard (2, "<stderr>"), TextFiles.chunkSize), IO.NO_BUF))

  val () = StandardOutput.detour := SOME (fn text => (output (stdOut, text); flushOut stdOut))
  val () = Descriptors.showPrompt := (fn () => flushOut stdOut)

  val print = print
end
