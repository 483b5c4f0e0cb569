structure ExactIntInf = ExactConversions
  (open IntInf DefaultIntInf
   type t = intinf
   val lowBits = Bits64.lowBitsOfLarge
   val fromSigned = Bits64.signedToLarge
   val fromUnsigned = Bits64.unsignedToLarge)
