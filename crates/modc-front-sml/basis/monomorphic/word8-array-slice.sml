structure Word8ArraySlice :> MONO_ARRAY_SLICE
  where type elem = word8
  where type vector = Raw.Word8Vector.vector
  where type array = Raw.Word8Array.array
  where type vector_slice = Word8VectorSlice.slice =
struct
  structure Generic = ArraySlices
    (structure S = Word8Arrays
     type 'a vector_slice = Word8VectorSlice.slice
     val vectorBase = Word8VectorSlice.base)
  open Generic
  type elem = word8
  type vector = Raw.Word8Vector.vector
  type array = Raw.Word8Array.array
  type vector_slice = Word8VectorSlice.slice
  type slice = unit Generic.slice
end
