structure TextParts =
struct
  structure PrimIO = TextPrimIO
  structure Vector = CharVector
  structure VectorSlice = CharVectorSlice
  structure Array = CharArray
  structure ArraySlice = CharArraySlice
  val someElem = #"\000"
end

structure TextFiles = Files
  (structure Parts = TextParts
   val toString = _prim "identity" : string -> string
   val fromString = toString)
