(* The bits of a real, and what is exact whatever its precision and the rounding mode. *)

structure Float =
struct
  val equal = _prim "f64_equal" : real * real -> bool
  val toInt = _prim "real_to_int" : real -> int
  val toBits = _prim "f64_bits_i64" : real -> word64
  val fromBits = _prim "i64_bits_f64" : word64 -> real

  val infinity = fromBits 0wx7FF0000000000000
  val nan = fromBits 0wx7FF8000000000000

  fun isNan (x : real) : bool = not (equal (x, x))
  fun isFinite (x : real) : bool = abs x <= 1.7976931348623157E308
  fun signBit (x : real) : bool = Bits64.isNegative (toBits x)
  fun copySign (x : real, y : real) : real =
    fromBits (Bits64.orb (toBits (abs x), Bits64.andb (toBits y, 0wx8000000000000000)))

  (* For an exponent from ~1022 to 1023. *)
  fun powerOfTwo (exponent : int) : real = fromBits (Bits64.shiftLeft (Bits64.fromInt (exponent + 1023), 52))

  (* Of a finite real other than zero: a mantissa from 0.5 to below 1 in size, and its exponent. *)
  fun split (x : real) : real * int =
    let
      val (x, shift) = if abs x < 2.2250738585072014E~308 then (x * powerOfTwo 64, 64) else (x, 0)
      val field = Bits64.lowInt (Bits64.shiftRight (toBits (abs x), 52))
    in
      (fromBits (Bits64.orb (Bits64.andb (toBits x, 0wx800FFFFFFFFFFFFF), 0wx3FE0000000000000)), field - 1022 - shift)
    end

  (* `x` times a power of two. Only the last product rounds. *)
  fun scale (x : real, exponent : int) : real =
    if equal (x, 0.0) orelse not (isFinite x) then x
    else
      let
        fun clamp (n : int, limit : int) : int = if n > limit then limit else if n < ~limit then ~limit else n
        val (mantissa, own) = split x
        val total = clamp (clamp (exponent, 5000) + own, 1100)
      in
        mantissa * powerOfTwo (total div 2) * powerOfTwo (total - total div 2)
      end
end
