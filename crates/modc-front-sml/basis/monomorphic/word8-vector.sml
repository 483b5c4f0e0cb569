structure Word8Vector = ByteVector
  (struct type vector = string type elem = word8 end :> sig eqtype vector type elem = word8 end)
