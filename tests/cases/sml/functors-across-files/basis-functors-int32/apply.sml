structure Chars =
  Channel (structure Vector = CharVector and VectorSlice = CharVectorSlice
           structure Array = CharArray and ArraySlice = CharArraySlice
           val someElem = #" ")
structure Reals =
  Channel (structure Vector = RealVector and VectorSlice = RealVectorSlice
           structure Array = RealArray and ArraySlice = RealArraySlice
           val someElem = 0.0)
