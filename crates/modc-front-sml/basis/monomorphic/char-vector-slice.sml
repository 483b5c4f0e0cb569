(*@ since-2002 *)
structure CharVectorSlice = ByteVectorSlice (CharVector)
