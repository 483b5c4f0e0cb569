(* The conversions of a word type that can go by way of 64 bits. *)

functor WordConversions
  (type t
   val toLarge : t -> word64
   val toLargeX : t -> word64
   val fromLarge : word64 -> t) =
struct
  val toLarge = toLarge
  val toLargeX = toLargeX
  val fromLarge = fromLarge
  val toLargeWord = toLarge
  val toLargeWordX = toLargeX
  val fromLargeWord = fromLarge

  fun toLargeInt (w : t) : intinf = Bits64.unsignedToLarge (toLarge w)
  fun toLargeIntX (w : t) : intinf = Bits64.signedToLarge (toLargeX w)
  fun fromLargeInt (n : intinf) : t = fromLarge (Bits64.lowBitsOfLarge n)

  fun toString (w : t) : string = Bits64.HexDigits.format (16, false, toLarge w)

  fun fmt StringCvt.HEX (w : t) : string = toString w
    | fmt radix w = Bits64.Digits.format (Numeral.base radix, false, toLarge w)

  fun scan (radix : StringCvt.radix) (getc : (char, 'a) StringCvt.reader) (source : 'a) : (t * 'a) option =
    case Numeral.scanWord ({zero = 0w0 : word64, push = Bits64.pushDigit}, radix, getc, source) of
      SOME (w, rest) => if Bits64.equal (toLarge (fromLarge w), w) then SOME (fromLarge w, rest) else raise Overflow
    | NONE => NONE

  fun fromString (s : string) : t option = StringCvt.scanString (scan StringCvt.HEX) s
end
