(* Sixty-four bits, signed or not: the primitives, and the conversions that Int64 and all word types share. *)

structure Bits64 =
struct
  val add = _prim "i64_add" : word64 * word64 -> word64
  val subtract = _prim "i64_sub" : word64 * word64 -> word64
  val multiply = _prim "i64_mul" : word64 * word64 -> word64
  (* The divisor must not be zero. *)
  val divide = _prim "i64_div" : word64 * word64 -> word64
  val modulo = _prim "i64_mod" : word64 * word64 -> word64
  val andb = _prim "i64_and" : word64 * word64 -> word64
  val orb = _prim "i64_or" : word64 * word64 -> word64
  val xorb = _prim "i64_xor" : word64 * word64 -> word64
  val left = _prim "i64_shift_left" : word64 * word64 -> word64
  val right = _prim "i64_shift_right" : word64 * word64 -> word64
  val equal = _prim "i64_equal" : word64 * word64 -> bool
  val less = _prim "i64_below" : word64 * word64 -> bool
  val lessSigned = _prim "i64_less" : word64 * word64 -> bool
  val fromInt = _prim "i64_from_int" : int -> word64
  val lowInt = _prim "i64_signed_to_int" : word64 -> int

  (* The count must be from 0 to 63. *)
  fun shiftLeft (w : word64, count : int) : word64 = left (w, fromInt count)
  fun shiftRight (w : word64, count : int) : word64 = right (w, fromInt count)

  fun isZero (w : word64) : bool = equal (w, 0w0)
  fun isNegative (w : word64) : bool = lessSigned (w, 0w0)
  fun negate (w : word64) : word64 = subtract (0w0, w)
  fun withSign (negative : bool, w : word64) : word64 = if negative then negate w else w
  fun magnitude (w : word64) : word64 = withSign (isNegative w, w)

  (* The signed number with this sign and magnitude. *)
  fun signed (negative : bool, magnitude : word64) : word64 =
    let val w = withSign (negative, magnitude)
    in if isNegative w = negative orelse isZero w then w else raise Overflow end

  fun fitsSigned (w : word64) : bool = equal (fromInt (lowInt w), w)
  fun fitsUnsigned (w : word64) : bool = less (w, 0wx4000000000000000)
  fun signedToInt (w : word64) : int = if fitsSigned w then lowInt w else raise Overflow
  fun unsignedToInt (w : word64) : int = if fitsUnsigned w then lowInt w else raise Overflow

  (* An intinf beyond 63 bits is a string: 8 bytes that begin with the sign, then limbs from the least significant. *)
  local
    val isSmall = _prim "is_int" : intinf -> bool
    val toSmall = _prim "identity" : intinf -> int
    val fromSmall = _prim "identity" : int -> intinf
    val toLimbs = _prim "identity" : intinf -> string
    val fromLimbs = _prim "identity" : string -> intinf
    val readWord = _prim "bytes_get" : string * int -> word64
    val writeWord = _prim "bytes_set" : string * int * word64 -> unit

    fun oneLimb (negative : bool, limb : word64) : intinf =
      let val s = Bytes.newString 16
      in writeWord (s, 0, if negative then 0w1 else 0w0); writeWord (s, 8, limb); fromLimbs s end

    fun hasMinus (n : intinf) : bool = not (isZero (readWord (toLimbs n, 0)))
    fun firstLimb (n : intinf) : word64 = readWord (toLimbs n, 8)
  in
    fun unsignedToLarge (w : word64) : intinf = if fitsUnsigned w then fromSmall (lowInt w) else oneLimb (false, w)

    fun signedToLarge (w : word64) : intinf =
      if fitsSigned w then fromSmall (lowInt w) else oneLimb (isNegative w, magnitude w)

    fun lowBitsOfLarge (n : intinf) : word64 =
      if isSmall n then fromInt (toSmall n) else withSign (hasMinus n, firstLimb n)

    fun signedOfLarge (n : intinf) : word64 =
      if isSmall n then fromInt (toSmall n)
      else if Bytes.size (toLimbs n) > 16 then raise Overflow
      else signed (hasMinus n, firstLimb n)
  end

  structure Digits = Formatting
    (type magnitude = word64
     val isZero = isZero
     fun lastDigit (w, base) = lowInt (modulo (w, fromInt base))
     fun withoutLastDigit (w, base) = divide (w, fromInt base))

  (* Words are mostly written in this base, which needs no division. *)
  structure HexDigits = Formatting
    (type magnitude = word64
     val isZero = isZero
     fun lastDigit (w, _) = lowInt (andb (w, 0w15))
     fun withoutLastDigit (w, _) = right (w, 0w4))

  fun pushDigit (w : word64, base : int, digit : int) : word64 =
    if less (0wxFFFFFFFFFFFFFFF, w)
       andalso less (divide (subtract (0wxFFFFFFFFFFFFFFFF, fromInt digit), fromInt base), w)
    then raise Overflow
    else add (multiply (w, fromInt base), fromInt digit)
end
