structure Int64 : INTEGER =
struct
  structure Arithmetic = MachineArithmetic (type t = int64)
  open Arithmetic
  type int = int64

  val bits = _prim "identity" : int -> word64
  val fromBits = _prim "identity" : word64 -> int

  val precision = SOME 64
  val minInt = SOME (fromBits 0wx8000000000000000)
  val maxInt = SOME (fromBits 0wx7FFFFFFFFFFFFFFF)

  fun toLarge n = Bits64.signedToLarge (bits n)
  fun fromLarge n = fromBits (Bits64.signedOfLarge n)
  fun toInt n = Bits64.signedToInt (bits n)
  val fromInt = wrap

  fun fmt radix n =
    if Bits64.fitsSigned (bits n) then Int.fmt radix (Bits64.lowInt (bits n))
    else Bits64.Digits.format (Numeral.base radix, n < fromInt 0, Bits64.magnitude (bits n))
  fun toString n = fmt StringCvt.DEC n

  fun scan radix getc source =
    case Numeral.scanInteger ({zero = 0w0 : word64, push = Bits64.pushDigit}, radix, getc, source) of
      SOME (negative, magnitude, rest) => SOME (fromBits (Bits64.signed (negative, magnitude)), rest)
    | NONE => NONE

  fun fromString s = StringCvt.scanString (scan StringCvt.DEC) s
end

structure FixedInt = Int64
