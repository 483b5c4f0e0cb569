(*@ since-2002 *)
structure Word8VectorSlice = ByteVectorSlice (Word8Vector)
