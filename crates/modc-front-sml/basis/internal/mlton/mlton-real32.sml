structure SingleWords = RealWords (Real32)

structure MLton'Real32 =
struct
  open SingleWords
  val castFromWord = _prim "i32_bits_f32" : word32 -> real32
  val castToWord = _prim "f32_bits_i32" : real32 -> word32
end
