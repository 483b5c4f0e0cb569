structure Word8Array : MONO_ARRAY =
struct
  structure Generic = ByteArrays (Word8Arrays)
  open Generic
  type elem = word8
  type vector = Raw.Word8Vector.vector
  type array = Raw.Word8Array.array
end
