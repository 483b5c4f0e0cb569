structure Int64 : INTEGER =
struct
  type int = int64

  val bits = _prim "identity" : int -> word64
  val fromBits = _prim "identity" : word64 -> int

  val precision = SOME 64
  val minInt = SOME (fromBits 0wx8000000000000000)
  val maxInt = SOME (fromBits 0wx7FFFFFFFFFFFFFFF)

  fun toLarge n = Bits64.signedToLarge (bits n)
  fun fromLarge n = fromBits (Bits64.signedOfLarge n)
  fun toInt n = Bits64.signedToInt (bits n)
  val fromInt = _prim "word64_from_int" : Builtin.int -> int

  val wrappingAdd = _prim "word64_add" : int * int -> int
  val wrappingSubtract = _prim "word64_sub" : int * int -> int
  val wrappingMultiply = _prim "word64_mul" : int * int -> int
  val multiplyHigh = _prim "int64_mul_high" : int * int -> int
  (* The divisor must be neither 0 nor ~1. *)
  val uncheckedQuot = _prim "int64_quot" : int * int -> int
  val uncheckedRem = _prim "int64_rem" : int * int -> int
  val xorb = _prim "word64_xor" : int * int -> int
  val andb = _prim "word64_and" : int * int -> int
  val equal = _prim "word64_equal" : int * int -> bool

  fun isZero (n : int) : bool = Bits64.isZero (bits n)
  fun isNegative (n : int) : bool = Bits64.isNegative (bits n)
  fun isMinusOne (n : int) : bool = equal (n, fromInt ~1)

  (* A sum has overflowed if its sign differs from those of both terms. *)
  fun a + b =
    let val sum = wrappingAdd (a, b)
    in if isNegative (andb (xorb (a, sum), xorb (b, sum))) then raise Overflow else sum end

  fun a - b =
    let val difference = wrappingSubtract (a, b)
    in if isNegative (andb (xorb (a, b), xorb (a, difference))) then raise Overflow else difference end

  (* A product fits if its upper half only repeats the sign. *)
  fun a * b =
    let val product = wrappingMultiply (a, b)
    in if equal (multiplyHigh (a, b), fromBits (Bits64.shiftRightSigned (bits product, 63))) then product
       else raise Overflow
    end

  fun ~ n = fromInt 0 - n
  fun abs n = if isNegative n then ~ n else n

  fun quot (a, b) = if isZero b then raise Div else if isMinusOne b then ~ a else uncheckedQuot (a, b)
  fun rem (a, b) = if isZero b then raise Div else if isMinusOne b then fromInt 0 else uncheckedRem (a, b)

  (* Whether a quotient with this remainder was rounded up, as a negative one is. *)
  fun roundedUp (remainder : int, divisor : int) : bool =
    not (isZero remainder) andalso isNegative (xorb (remainder, divisor))

  fun a div b =
    let val quotient = quot (a, b)
    in if roundedUp (wrappingSubtract (a, wrappingMultiply (quotient, b)), b) then wrappingAdd (quotient, fromInt ~1)
       else quotient
    end

  fun a mod b =
    let val remainder = rem (a, b)
    in if roundedUp (remainder, b) then wrappingAdd (remainder, b) else remainder end

  structure Order = Ordering (type t = int val less = _prim "int64_less" : int * int -> bool)
  open Order

  fun sign n = if isNegative n then ~1 else if isZero n then 0 else 1
  fun sameSign (a, b) = sign a = sign b

  fun fmt radix n = Bits64.Digits.format (Numeral.base radix, isNegative n, Bits64.magnitude (bits n))
  fun toString n = fmt StringCvt.DEC n

  fun scan radix getc source =
    case Numeral.scanInteger ({zero = 0w0 : word64, push = Bits64.pushDigit}, radix, getc, source) of
      SOME (negative, magnitude, rest) => SOME (fromBits (Bits64.signed (negative, magnitude)), rest)
    | NONE => NONE

  fun fromString s = StringCvt.scanString (scan StringCvt.DEC) s
end

structure FixedInt = Int64
