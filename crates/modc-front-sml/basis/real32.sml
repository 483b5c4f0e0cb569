structure Real32 = Reals
  (structure Math = Single.Math
   val fromReal = Single.fromReal
   val toReal = Single.toReal
   val precision = 24
   val maxFinite = 3.4028234663852886E38
   val minNormalPos = 1.1754943508222875E~38
   val minPos = 1.401298464324817E~45)
