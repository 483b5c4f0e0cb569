(* Reals of 32 bits. *)

structure Single =
struct
  val toReal = _prim "f32_number_f64" : real32 -> real
  (* In the current rounding mode. *)
  val fromReal = _prim "f64_number_f32" : real -> real32

  (* In the low half of the word. *)
  val toBits = _prim "f32_bits_i64" : real32 -> word64
  val fromBits = _prim "i64_bits_f32" : word64 -> real32

  structure Math : MATH =
  struct
    fun unary (f : real -> real, x : real32) : real32 = fromReal (f (toReal x))

    val pi : real32 = 3.141592653589793
    val e : real32 = 2.718281828459045
    val sqrt = _prim "f32_sqrt" : real32 -> real32
    fun sin (x : real32) : real32 = unary (Math.sin, x)
    fun cos (x : real32) : real32 = unary (Math.cos, x)
    fun tan (x : real32) : real32 = unary (Math.tan, x)
    fun asin (x : real32) : real32 = unary (Math.asin, x)
    fun acos (x : real32) : real32 = unary (Math.acos, x)
    fun atan (x : real32) : real32 = unary (Math.atan, x)
    fun exp (x : real32) : real32 = unary (Math.exp, x)
    fun ln (x : real32) : real32 = unary (Math.ln, x)
    fun log10 (x : real32) : real32 = unary (Math.log10, x)
    fun sinh (x : real32) : real32 = unary (Math.sinh, x)
    fun cosh (x : real32) : real32 = unary (Math.cosh, x)
    fun tanh (x : real32) : real32 = unary (Math.tanh, x)
    fun atan2 (y : real32, x : real32) : real32 = fromReal (Math.atan2 (toReal y, toReal x))
    fun pow (x : real32, y : real32) : real32 = fromReal (Math.pow (toReal x, toReal y))

    type real = real32
  end
end
