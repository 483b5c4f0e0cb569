structure SingleWords = RealWords (Real32)
structure Real32Word32 = SingleWords.For32
structure Real32Word64 = SingleWords.For64
structure SingleConversions : MLTON_REAL = SingleWords

structure MLton'Real32 =
struct
  open SingleConversions
  val castFromWord = _prim "i32_bits_f32" : word32 -> real32
  val castToWord = _prim "f32_bits_i32" : real32 -> word32
end
