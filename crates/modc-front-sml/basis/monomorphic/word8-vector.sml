structure Word8Vector : MONO_VECTOR =
struct
  structure Generic = Vectors (Word8VectorStorage)
  open Generic
  type elem = word8
  type vector = Raw.Word8Vector.vector
end
