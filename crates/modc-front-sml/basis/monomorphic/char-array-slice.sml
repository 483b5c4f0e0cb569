(*@ since-2002 *)
structure CharArraySlice = ByteArraySlice (structure A = CharArray structure VS = CharVectorSlice)
