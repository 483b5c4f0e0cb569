(* Reals of 32 bits, each of which is held as the real of the same value. *)

structure Single =
struct
  val toReal = _prim "identity" : real32 -> real
  (* The value must be one that 32 bits can hold. *)
  val fromReal = _prim "identity" : real -> real32
  val narrow = _prim "to_single" : real -> real

  (* In the low half of the word. *)
  fun toBits (x : real32) : word64 =
    let
      val size = abs (toReal x)
      val top = Bits64.lowInt (Bits64.shiftRight (Float.toBits size, 29))
      val magnitude =
        if not (Float.isFinite size) then top mod 0x80000000
        else if size < Float.powerOfTwo ~126 then Float.toInt (size * Float.powerOfTwo 149)
        else top - (1023 - 127) * 0x800000
    in
      Bits64.fromInt (if Float.signBit (toReal x) then magnitude + 0x80000000 else magnitude)
    end

  fun fromBits (bits : word64) : real32 =
    let
      val magnitude = Bits64.lowInt bits mod 0x80000000
      val bias = if magnitude >= 0x7F800000 then 2047 - 255 else 1023 - 127
      val size =
        if magnitude < 0x800000 then real magnitude * Float.powerOfTwo ~149
        else Float.fromBits (Bits64.shiftLeft (Bits64.fromInt (magnitude + bias * 0x800000), 29))
    in
      fromReal (if Bits64.lowInt bits = magnitude then size else ~size)
    end

  structure Math : MATH =
  struct
    fun unary (f : real -> real, x : real32) : real32 = fromReal (narrow (f (toReal x)))

    val pi : real32 = 3.141592653589793
    val e : real32 = 2.718281828459045
    fun sqrt (x : real32) : real32 = unary (Math.sqrt, x)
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
    fun atan2 (y : real32, x : real32) : real32 = fromReal (narrow (Math.atan2 (toReal y, toReal x)))
    fun pow (x : real32, y : real32) : real32 = fromReal (narrow (Math.pow (toReal x, toReal y)))

    type real = real32
  end
end
