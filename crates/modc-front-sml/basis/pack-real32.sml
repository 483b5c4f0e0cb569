structure PackReal32Big = RealPacking
  (type t = real32 structure Words = PackWord32Big val toBits = Single.toBits val fromBits = Single.fromBits)
structure PackReal32Little = RealPacking
  (type t = real32 structure Words = PackWord32Little val toBits = Single.toBits val fromBits = Single.fromBits)
