(*@ since-2002 *)
structure Word8ArraySlice = ByteArraySlice (structure A = Word8Array structure VS = Word8VectorSlice)
