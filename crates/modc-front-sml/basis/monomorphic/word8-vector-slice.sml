structure Word8VectorSlice :> MONO_VECTOR_SLICE where type elem = word8 where type vector = Raw.Word8Vector.vector =
struct
  structure Generic = VectorSlices (Word8VectorStorage)
  open Generic
  type elem = word8
  type vector = Raw.Word8Vector.vector
  type slice = unit Generic.slice
end
