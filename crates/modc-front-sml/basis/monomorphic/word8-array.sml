structure Word8Array = ByteArray (Word8Vector)
