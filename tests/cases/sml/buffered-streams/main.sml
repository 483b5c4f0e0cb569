(* Every way to read, mixed at random over a reader that gives a few characters at a time. *)
val seed = ref 3
fun random bound = (seed := !seed * 1021 mod 1048573; !seed mod bound)
val text = CharVector.tabulate (1500, fn i => if i = 1499 orelse random 6 = 0 then #"\n" else chr (97 + random 26))

fun opened () =
  let
    val next = ref 0
    fun readVec most =
      let val count = Int.min (Int.min (most, 1 + random 7), size text - !next)
      in substring (text, !next, count) before next := !next + count end
    val reader = TextPrimIO.RD
      { name = "pieces", chunkSize = 5, readVec = SOME readVec, readArr = NONE, readVecNB = NONE, readArrNB = NONE
      , block = NONE, canInput = NONE, avail = fn () => NONE, getPos = NONE, setPos = NONE, endPos = NONE
      , verifyPos = NONE, close = ignore, ioDesc = NONE }
  in
    TextIO.mkInstream (TextIO.StreamIO.mkInstream (reader, ""))
  end

fun functional (stream, read) =
  let val (piece, rest) = read (TextIO.getInstream stream) in TextIO.setInstream (stream, rest); piece end

fun piece stream =
  case random 8 of
    0 => str (valOf (TextIO.input1 stream))
  | 1 => (case TextIO.lookahead stream of next => if TextIO.input1 stream = next then str (valOf next) else "?")
  | 2 => TextIO.inputN (stream, random 12)
  | 3 => valOf (TextIO.inputLine stream)
  | 4 => TextIO.input stream
  | 5 => valOf (TextIO.scanStream (fn getc => SOME o StringCvt.splitl (fn c => c < #"t") getc) stream)
  | 6 => functional (stream, valOf o TextIO.StreamIO.inputLine)
  | _ => functional (stream, fn rest => TextIO.StreamIO.inputN (rest, random 12))

fun pieces stream = if TextIO.endOfStream stream then [] else piece stream :: pieces stream
fun check name holds = print (name ^ (if holds then ": ok\n" else ": WRONG\n"))

val stream = opened ()
val start = TextIO.getInstream stream
val () = check "mixed" (concat (pieces stream) = text)
val () = check "an earlier stream" (#1 (TextIO.StreamIO.inputAll start) = text)

(* A file of several buffers. *)
val name = OS.FileSys.tmpName ()
val long = concat (List.tabulate (40, fn _ => text))
fun write (file, rest) =
  if Substring.isEmpty rest then TextIO.closeOut file
  else
    let
      val (piece, rest) = Substring.splitAt (rest, Int.min (Substring.size rest, 1 + random 300))
    in
      case random 3 of
        0 => TextIO.outputSubstr (file, piece)
      | 1 => TextIO.output (file, Substring.string piece)
      | _ => Substring.app (fn c => TextIO.output1 (file, c)) piece;
      write (file, rest)
    end
val () = write (TextIO.openOut name, Substring.full long)
val file = TextIO.openIn name
val first = TextIO.inputN (file, 20000)
val place = TextIO.getInstream file
val () = check "a file" (first ^ TextIO.inputAll file = long andalso first ^ #1 (TextIO.StreamIO.inputAll place) = long)
val () = (TextIO.closeIn file; OS.FileSys.remove name)
