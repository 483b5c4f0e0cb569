structure Word64 : WORD =
struct
  type word = word64

  val wordSize = 64

  val toInt = Bits64.unsignedToInt
  val toIntX = Bits64.signedToInt
  val fromInt = Bits64.fromInt

  val andb = Bits64.andb
  val orb = Bits64.orb
  val xorb = Bits64.xorb
  fun notb w = xorb (w, 0wxFFFFFFFFFFFFFFFF)

  val countOf = _prim "identity" : Builtin.word -> int
  fun << (w, count) : word = if count < 0w64 then Bits64.shiftLeft (w, countOf count) else 0w0
  fun >> (w, count) : word = if count < 0w64 then Bits64.shiftRight (w, countOf count) else 0w0
  fun ~>> (w, count) = Bits64.shiftRightSigned (w, if count < 0w64 then countOf count else 63)

  val op + = Bits64.add
  val op - = Bits64.subtract
  val op * = Bits64.multiply
  fun a div b = if Bits64.isZero b then raise Div else Bits64.divide (a, b)
  fun a mod b = if Bits64.isZero b then raise Div else Bits64.modulo (a, b)
  val ~ = Bits64.negate

  val same = _prim "identity" : word -> word
  structure Conversions = WordConversions (type t = word val toLarge = same val toLargeX = same val fromLarge = same)
  structure Order = Ordering (type t = word val less = Bits64.less)
  open Conversions Order
end

structure LargeWord = Word64
structure SysWord = Word64
