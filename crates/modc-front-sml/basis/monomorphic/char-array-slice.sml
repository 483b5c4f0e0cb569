structure CharArraySlice = ByteArraySlice (structure A = CharArray structure VS = CharVectorSlice)
