structure CharSequences1997 = MonoSequences1997 (
  structure V = CharVector and VS = CharVectorSlice and A = CharArray and AS = CharArraySlice
)

structure Word8Sequences1997 = MonoSequences1997 (
  structure V = Word8Vector and VS = Word8VectorSlice and A = Word8Array and AS = Word8ArraySlice
)
