structure BinaryParts =
struct
  structure PrimIO = BinPrimIO
  structure Vector = Word8Vector
  structure VectorSlice = Word8VectorSlice
  structure Array = Word8Array
  structure ArraySlice = Word8ArraySlice
  val someElem : word8 = 0w0
end

structure BinaryFiles = Files
  (structure Parts = BinaryParts
   val toString = Raw.stringOfWord8Vector
   val fromString = Raw.word8VectorOfString)
