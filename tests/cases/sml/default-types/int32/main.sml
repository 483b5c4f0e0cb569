(* The library keeps its own int, so every way in which one passes to or from it is tried here. *)

fun line (words : string list) : unit = print (String.concatWith " " words ^ "\n")
fun outcome (f : unit -> string) : string = f () handle e => exnName e
val show = Int.toString

(* The types are the same, and so are their structures. *)
val same : Int32.int * Word32.word * Int32Array.array = (1 : int, 0w1 : word, IntArray.array (1, 0))
val () = line [show (valOf Int.precision), show (valOf Int.maxInt), show Word.wordSize, Word.toString (0w0 - 0w1)]

(* Whatever gives an int overflows at 32 bits. *)
val () = line (map outcome
  [fn () => show (valOf Int.maxInt + 1), fn () => show (floor 2147483648.0), fn () => show (floor ~2147483648.0),
   fn () => show (Word.toInt 0wx80000000), fn () => show (Word.toIntX 0wx80000000), fn () => show (Int64.toInt 2147483648),
   fn () => show (IntInf.toInt ~2147483649), fn () => show (valOf (Int.fromString "2147483648"))])

(* Limits are as large as the type allows, positions have 64 bits, and the 63-bit types stay. *)
val sizeOf : string -> Int64.int = OS.FileSys.fileSize
val () = line [Position.toString (sizeOf "/dev/null"), outcome (fn () => show (Array2.nRows (Array2.array (65536, 65536, 0))))]
val () = line [show Array.maxLen, show String.maxSize, Position.toString (Position.fromInt 65536 * 65536)]
val () = line [show (valOf Int63.precision), Word63.toString (Word63.<< (0w1, 0w62))]

(* Functions, tuples, records, options and lists. *)
val squares = Array.tabulate (5, fn i => i * i)
val () = Array.copy {src = Array.fromList [7, 8], dst = squares, di = 3}
val () = line (Array.foldri (fn (i, x, rest) => show i ^ ":" ^ show x :: rest) [] squares)
val () = line (case Array.findi (fn (_, x) => x > 4) squares of SOME (i, x) => [show i, show x] | NONE => [])
val () = line [String.extract ("default", 2, SOME 3), outcome (fn () => show (List.nth ([1], ~1)))]
val () = line (map show (#digits (Real.toDecimal 1.25)) @ [show (#exp (Real.toManExp 8.0))])
val () = line (map (show o size) ["", "abc"] @ [show (#2 (Substring.base (Substring.triml 2 (Substring.full "abc"))))])
val () = line (case Int.scan StringCvt.HEX Substring.getc (Substring.full "ff") of SOME (n, _) => [show n] | NONE => [])

(* Constructors that hold one, in expressions and in patterns. *)
fun digits (StringCvt.FIX (SOME 0)) = "none" | digits (StringCvt.FIX (SOME n)) = show n | digits _ = "other"
val () = line (Real.fmt (StringCvt.FIX (SOME 2)) 1.0 :: map (digits o StringCvt.FIX) [SOME 0, SOME 3, NONE])

(* The library's signatures speak of the program's int. *)
structure Bytes :> MONO_VECTOR where type elem = Word8.word = Word8Vector
structure Hidden :> sig type t val one : t val nth : string list * t -> string end =
  struct type t = int val one = 1 val nth = List.nth end
val () = line [show (Bytes.length (Bytes.tabulate (3, Word8.fromInt))), Hidden.nth (["a", "b"], Hidden.one)]

(* The library's functors take the program's structures, even of ints. *)
structure Numbers = PrimIO
  (structure Vector = IntVector structure VectorSlice = IntVectorSlice
   structure Array = IntArray structure ArraySlice = IntArraySlice
   val someElem = 0 type pos = int val compare = Int.compare)
structure Stream = StreamIO
  (structure PrimIO = Numbers
   structure Vector = IntVector structure VectorSlice = IntVectorSlice
   structure Array = IntArray structure ArraySlice = IntArraySlice
   val someElem = 0)
val source = Vector.fromList [10, 20, 2000000000]
val () =
  case Numbers.openVector source of
    Numbers.RD {readVec = SOME read, avail, ...} =>
      line (Vector.foldr (fn (n, rest) => show n :: rest) [] (read 2) @ [show (valOf (avail ()))])
  | _ => ()
val (first, rest) = Stream.inputN (Stream.mkInstream (Numbers.openVector source, Vector.fromList []), 2)
val () = line [show (Vector.length first), show (#1 (valOf (Stream.input1 rest)))]
