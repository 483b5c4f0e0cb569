structure Word8Array2 = ByteArray2 (Word8Vector)
