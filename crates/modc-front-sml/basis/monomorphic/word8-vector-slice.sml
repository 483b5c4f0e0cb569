structure Word8VectorSlice = ByteVectorSlice (Word8Vector)
