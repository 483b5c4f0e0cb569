(* Every structure of the Basis Library matches its signature and shares the types that it must. *)

structure S : GENERAL = General
structure S : BOOL = Bool
structure S : OPTION = Option
structure S : LIST = List
structure S : LIST_PAIR = ListPair
structure S : STRING_CVT = StringCvt
structure S : BYTE = Byte
structure S : VECTOR = Vector
structure S : ARRAY = Array
structure S : VECTOR_SLICE = VectorSlice
structure S : ARRAY_SLICE = ArraySlice
structure S : ARRAY2 = Array2
structure S : CHAR where type char = char where type string = String.string = Char
structure S : STRING where type string = string where type char = Char.char = String
structure S : SUBSTRING where type substring = CharVectorSlice.slice where type string = string where type char = char =
  Substring
structure S : TEXT where type Char.char = char where type String.string = string
  where type Substring.substring = substring where type CharArray.array = CharArray.array
  where type CharArraySlice.slice = CharArraySlice.slice where type CharVectorSlice.slice = substring = Text

structure S : INTEGER where type int = int = Int
structure S : INTEGER where type int = int = Int63
structure S : INTEGER where type int = int = Position
structure S : INTEGER where type int = Int64.int = FixedInt
structure S : INTEGER = Int8
structure S : INTEGER = Int16
structure S : INTEGER = Int31
structure S : INTEGER = Int32
structure S : INTEGER = Int64
structure S : WORD where type word = word = Word
structure S : WORD where type word = word = Word63
structure S : WORD where type word = Word64.word = LargeWord
structure S : WORD where type word = Word64.word = SysWord
structure S : WORD = Word8
structure S : WORD = Word16
structure S : WORD = Word31
structure S : WORD = Word32
structure S : WORD = Word64
structure S : PACK_WORD = PackWord8Big
structure S : PACK_WORD = PackWord8Little
structure S : PACK_WORD = PackWord16Big
structure S : PACK_WORD = PackWord16Little
structure S : PACK_WORD = PackWord32Big
structure S : PACK_WORD = PackWord32Little
structure S : PACK_WORD = PackWord64Big
structure S : PACK_WORD = PackWord64Little

structure S : INT_INF where type int = LargeInt.int = IntInf
structure S : REAL where type real = real = Real
structure S : REAL = Real32
structure S : REAL where type real = LargeReal.real = Real64
structure S : MATH where type real = real = Math
structure S : IEEE_REAL = IEEEReal
structure S : PACK_REAL where type real = Real.real = PackRealBig
structure S : PACK_REAL where type real = Real.real = PackRealLittle
structure S : PACK_REAL where type real = Real32.real = PackReal32Big
structure S : PACK_REAL where type real = Real32.real = PackReal32Little
structure S : PACK_REAL where type real = Real64.real = PackReal64Big
structure S : PACK_REAL where type real = Real64.real = PackReal64Little

structure S : IO = IO
structure S : PRIM_IO where type elem = char where type vector = string where type array = CharArray.array = TextPrimIO
structure S : PRIM_IO where type elem = Word8.word where type vector = Word8Vector.vector
  where type array = Word8Array.array where type pos = Position.int = BinPrimIO
structure S : TEXT_IO = TextIO
structure S : BIN_IO = BinIO
structure S : OS = OS
structure S : POSIX = Posix
structure S : UNIX = Unix
structure S : COMMAND_LINE = CommandLine
structure S : TIME = Time
structure S : DATE = Date
structure S : TIMER = Timer

functor Family
  (type t
   structure V : MONO_VECTOR where type elem = t
   structure A : MONO_ARRAY where type elem = t where type vector = V.vector
   structure A2 : MONO_ARRAY2 where type elem = t where type vector = V.vector
   structure VS : MONO_VECTOR_SLICE where type elem = t where type vector = V.vector
   structure AS : MONO_ARRAY_SLICE where type elem = t where type vector = V.vector where type array = A.array
     where type vector_slice = VS.slice) = struct end

structure S = Family (type t = Bool.bool structure V = BoolVector structure A = BoolArray
  structure A2 = BoolArray2 structure VS = BoolVectorSlice structure AS = BoolArraySlice)
structure S = Family (type t = Char.char structure V = CharVector structure A = CharArray
  structure A2 = CharArray2 structure VS = CharVectorSlice structure AS = CharArraySlice)
structure S = Family (type t = Int.int structure V = IntVector structure A = IntArray
  structure A2 = IntArray2 structure VS = IntVectorSlice structure AS = IntArraySlice)
structure S = Family (type t = Int8.int structure V = Int8Vector structure A = Int8Array
  structure A2 = Int8Array2 structure VS = Int8VectorSlice structure AS = Int8ArraySlice)
structure S = Family (type t = Int16.int structure V = Int16Vector structure A = Int16Array
  structure A2 = Int16Array2 structure VS = Int16VectorSlice structure AS = Int16ArraySlice)
structure S = Family (type t = Int31.int structure V = Int31Vector structure A = Int31Array
  structure A2 = Int31Array2 structure VS = Int31VectorSlice structure AS = Int31ArraySlice)
structure S = Family (type t = Int32.int structure V = Int32Vector structure A = Int32Array
  structure A2 = Int32Array2 structure VS = Int32VectorSlice structure AS = Int32ArraySlice)
structure S = Family (type t = Int64.int structure V = Int64Vector structure A = Int64Array
  structure A2 = Int64Array2 structure VS = Int64VectorSlice structure AS = Int64ArraySlice)
structure S = Family (type t = IntInf.int structure V = IntInfVector structure A = IntInfArray
  structure A2 = IntInfArray2 structure VS = IntInfVectorSlice structure AS = IntInfArraySlice)
structure S = Family (type t = LargeInt.int structure V = LargeIntVector structure A = LargeIntArray
  structure A2 = LargeIntArray2 structure VS = LargeIntVectorSlice structure AS = LargeIntArraySlice)
structure S = Family (type t = Word.word structure V = WordVector structure A = WordArray
  structure A2 = WordArray2 structure VS = WordVectorSlice structure AS = WordArraySlice)
structure S = Family (type t = Word8.word structure V = Word8Vector structure A = Word8Array
  structure A2 = Word8Array2 structure VS = Word8VectorSlice structure AS = Word8ArraySlice)
structure S = Family (type t = Word16.word structure V = Word16Vector structure A = Word16Array
  structure A2 = Word16Array2 structure VS = Word16VectorSlice structure AS = Word16ArraySlice)
structure S = Family (type t = Word31.word structure V = Word31Vector structure A = Word31Array
  structure A2 = Word31Array2 structure VS = Word31VectorSlice structure AS = Word31ArraySlice)
structure S = Family (type t = Word32.word structure V = Word32Vector structure A = Word32Array
  structure A2 = Word32Array2 structure VS = Word32VectorSlice structure AS = Word32ArraySlice)
structure S = Family (type t = Word64.word structure V = Word64Vector structure A = Word64Array
  structure A2 = Word64Array2 structure VS = Word64VectorSlice structure AS = Word64ArraySlice)
structure S = Family (type t = LargeWord.word structure V = LargeWordVector structure A = LargeWordArray
  structure A2 = LargeWordArray2 structure VS = LargeWordVectorSlice structure AS = LargeWordArraySlice)
structure S = Family (type t = Real.real structure V = RealVector structure A = RealArray
  structure A2 = RealArray2 structure VS = RealVectorSlice structure AS = RealArraySlice)
structure S = Family (type t = Real32.real structure V = Real32Vector structure A = Real32Array
  structure A2 = Real32Array2 structure VS = Real32VectorSlice structure AS = Real32ArraySlice)
structure S = Family (type t = Real64.real structure V = Real64Vector structure A = Real64Array
  structure A2 = Real64Array2 structure VS = Real64VectorSlice structure AS = Real64ArraySlice)
structure S = Family (type t = LargeReal.real structure V = LargeRealVector structure A = LargeRealArray
  structure A2 = LargeRealArray2 structure VS = LargeRealVectorSlice structure AS = LargeRealArraySlice)

(* Types that only the values of a signature mention, and those that must admit equality. *)
val _ : Int8.int -> LargeInt.int = Int8.toLarge
val _ : Word8.word -> LargeWord.word = Word8.toLarge
val _ : Word8Vector.vector * int -> LargeWord.word = PackWord16Big.subVec
val _ : order = General.LESS
val _ : General.unit * General.exn * Bool.bool * int List.list * int Option.option = ((), Div, true, [], NONE)
val _ : RealArray2.traversal = Array2.RowMajor
val grid = Array2.array (1, 1, 0.5)
val () = print (Bool.toString (grid = grid andalso Word8Vector.fromList [0w1] = Byte.stringToBytes "\001") ^ "\n")
