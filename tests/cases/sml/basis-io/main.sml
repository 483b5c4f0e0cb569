(* TextIO and BinIO, and the layers under them. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
val int = Int.toString
val bool = Bool.toString
val text = fn s => "'" ^ String.toString s ^ "'"
val char = option str
fun failure action = (ignore (action ()); "no failure") handle IO.Io {cause, ...} => exnName cause | e => exnName e
val name = OS.FileSys.tmpName ()
fun write (opener, contents) = let val out = opener name in TextIO.output (out, contents); TextIO.closeOut out end

val () = (write (TextIO.openOut, "one\n\ntwo"); write (TextIO.openAppend, " three"))
val file = TextIO.openIn name
val () = line "file" [char (TextIO.lookahead file), char (TextIO.input1 file), option text (TextIO.inputLine file),
  option text (TextIO.inputLine file), text (TextIO.inputN (file, 2)), option int (TextIO.canInput (file, 3)),
  bool (TextIO.endOfStream file), option text (TextIO.inputLine file), bool (TextIO.endOfStream file),
  text (TextIO.input file)]
val () = (write (TextIO.openAppend, "more"); line "grown" [text (TextIO.inputAll file)]; TextIO.closeIn file;
  TextIO.closeIn file)
val () = line "closed" [char (TextIO.input1 file), failure (fn () => TextIO.inputN (file, ~1)),
  failure (fn () => TextIO.openIn (name ^ "/x"))]

(* Lines and characters that cross the ends of buffers. *)
val lines = List.tabulate (60, fn i => CharVector.tabulate (i * 37, fn j => chr (97 + j mod 26)) ^ "\n")
val out = TextIO.openOut name
val () = app (fn s =>
  if size s mod 2 = 0 then TextIO.output (out, s) else CharVector.app (fn c => TextIO.output1 (out, c)) s) lines
val () = (TextIO.closeOut out;
  line "after close" [failure (fn () => TextIO.output (out, "x")), failure (fn () => TextIO.flushOut out)])
fun all next =
  let val file = TextIO.openIn name fun loop () = case next file of SOME x => x :: loop () | NONE => [] in loop () end
val () = line "long" [bool (all TextIO.inputLine = lines), bool (implode (all TextIO.input1) = concat lines),
  bool (concat (all (fn file => Option.filter (fn s => s <> "") (TextIO.inputN (file, 999)))) = concat lines)]

val source = TextIO.openString "x 12 34 rest\nof it"
val number = option int o TextIO.scanStream (Int.scan StringCvt.DEC)
val () = line "scanStream"
  [number source, char (TextIO.input1 source), number source, char (TextIO.input1 source), number source]
val mark = TextIO.getInstream source
val () = line "functional" [text (TextIO.inputAll source), option (text o #1) (TextIO.StreamIO.inputLine mark),
  text (#1 (TextIO.StreamIO.inputN (mark, 3))), (TextIO.setInstream (source, mark); text (TextIO.inputN (source, 99)))]

(* A reader that gives these pieces, of which an empty one is an end of stream; and a writer that notes what
   it is given. *)
fun reader pieces =
  let val rest = ref pieces
  in TextPrimIO.RD {name = "pieces", chunkSize = 8,
       readVec = SOME (fn _ => case !rest of [] => "" | s :: more => (rest := more; s)),
       readArr = NONE, readVecNB = NONE, readArrNB = NONE, block = NONE, canInput = NONE, avail = fn () => NONE,
       getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE, close = ignore, ioDesc = NONE}
  end
val written = ref ""
val writer = TextPrimIO.augmentWriter (TextPrimIO.WR {name = "notes", chunkSize = 100, writeArr = NONE,
  writeVec = SOME (fn slice => (written := !written ^ str (CharVectorSlice.sub (slice, 0)); 1)), writeVecNB = NONE,
  writeArrNB = NONE,
  block = NONE, canOutput = NONE, getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE,
  close = fn () => written := !written ^ "$", ioDesc = NONE})
val terminal = TextIO.mkInstream (TextIO.StreamIO.mkInstream (reader ["b", "c", "", "d", "", "e"], "a"))
val () = line "ends" (List.tabulate (7, fn _ => text (TextIO.input terminal)))
val (_, stream) = TextIO.StreamIO.inputN (TextIO.StreamIO.mkInstream (reader ["abc", "d"], ""), 1)
val () =
  line "getReader" [text (#2 (TextIO.StreamIO.getReader stream)), failure (fn () => TextIO.StreamIO.getReader stream)]

fun buffered mode =
  let val out = TextIO.StreamIO.mkOutstream (writer, mode) fun step action = (action out; text (!written))
  in written := ""; map step [fn out => TextIO.StreamIO.output (out, "a"),
    fn out => TextIO.StreamIO.output1 (out, #"\n"), TextIO.StreamIO.closeOut] end
val () = app (line "buffering" o buffered) [IO.NO_BUF, IO.LINE_BUF, IO.BLOCK_BUF]

val standard = TextIO.getOutstream TextIO.stdOut
val () = (written := ""; TextIO.setOutstream (TextIO.stdOut, TextIO.StreamIO.mkOutstream (writer, IO.BLOCK_BUF));
  print "diverted")
val () = (TextIO.setOutstream (TextIO.stdOut, standard); line "print" [!written])
val () = (TextIO.output (TextIO.stdOut, "in "); print "or"; TextIO.output1 (TextIO.stdOut, #"d"); TextIO.print "er\n")

val bytes = Byte.stringToBytes
val out = BinIO.openOut name
val () = BinIO.output (out, bytes "01")
val place = BinIO.getPosOut out
val () =
  (BinIO.output (out, bytes "2345"); BinIO.setPosOut (out, place); BinIO.output1 (out, 0wxFF); BinIO.closeOut out)
val file = BinIO.openIn name
val () = line "binary"
  [text (Byte.bytesToString (BinIO.inputN (file, 3))), Position.toString (BinIO.StreamIO.filePosOut place),
  Position.toString (BinIO.StreamIO.filePosIn (BinIO.getInstream file)), option Word8.toString (BinIO.input1 file)]

structure Stream = StreamIO
  (structure PrimIO = TextPrimIO structure Vector = CharVector structure VectorSlice = CharVectorSlice
  structure Array = CharArray structure ArraySlice = CharArraySlice val someElem = #" ")
structure Own = ImperativeIO (structure StreamIO = Stream structure Vector = CharVector structure Array = CharArray)
val own = Own.mkInstream (Stream.mkInstream (TextPrimIO.openVector "functors", ""))
val () = line "own" [char (Own.input1 own), text (Own.inputN (own, 3)), text (Own.inputAll own)]
val () = OS.FileSys.remove name
