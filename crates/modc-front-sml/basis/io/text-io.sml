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
