structure CharArray2 = ByteArray2 (CharVector)
