(*@ default Pack{real}Big *)
structure PackRealBig = RealPacking
  (type t = real structure Words = PackWord64Big val toBits = Float.toBits val fromBits = Float.fromBits)
(*@ default Pack{real}Little *)
structure PackRealLittle = RealPacking
  (type t = real structure Words = PackWord64Little val toBits = Float.toBits val fromBits = Float.fromBits)

structure PackReal64Big = PackRealBig
structure PackReal64Little = PackRealLittle
