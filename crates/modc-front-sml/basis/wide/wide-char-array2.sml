structure WideCharArray2 = ByteArray2 (WideCharVector)
