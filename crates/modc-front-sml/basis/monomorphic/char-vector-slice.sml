structure CharVectorSlice = ByteVectorSlice (CharVector)
