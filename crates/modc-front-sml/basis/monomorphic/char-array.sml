structure CharArray = ByteArray (CharVector)
