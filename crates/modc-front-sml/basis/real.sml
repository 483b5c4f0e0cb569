(*@ default {real} *)
structure Real = Reals
  (structure Math = Math
   val fromReal = _prim "identity" : real -> real
   val toReal = fromReal
   val precision = 53
   val maxFinite = 1.7976931348623157E308
   val minNormalPos = 2.2250738585072014E~308
   val minPos = 4.9406564584124654E~324)

structure Real64 = Real
structure LargeReal = Real
