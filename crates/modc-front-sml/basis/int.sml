(*@ default {int} *)
structure Int : INTEGER =
struct
  type int = int

  val precision = SOME 63
  val minInt = SOME ~4611686018427387904
  val maxInt = SOME 4611686018427387903

  val isSmall = _prim "is_int" : intinf -> bool
  val fromSmall = _prim "identity" : intinf -> int
  val toLarge = _prim "identity" : int -> intinf
  fun fromLarge n = if isSmall n then fromSmall n else raise Overflow
  val toInt = _prim "identity" : int -> int
  val fromInt = toInt

  val op + = _prim "int_add" : int * int -> int
  val op - = _prim "int_sub" : int * int -> int
  val op * = _prim "int_mul" : int * int -> int
  val op div = _prim "int_div" : int * int -> int
  val op mod = _prim "int_mod" : int * int -> int
  val quot = _prim "int_quot" : int * int -> int
  val rem = _prim "int_rem" : int * int -> int
  val ~ = _prim "int_negate" : int -> int

  val op < = _prim "int_less" : int * int -> bool
  val op <= = _prim "int_less_or_equal" : int * int -> bool
  val op > = _prim "int_greater" : int * int -> bool
  val op >= = _prim "int_greater_or_equal" : int * int -> bool

  fun compare (a, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun abs n = if n < 0 then ~ n else n
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
  fun sign n = if n < 0 then ~1 else if n = 0 then 0 else 1
  fun sameSign (a, b) = sign a = sign b

  (* Magnitudes are kept negative here, since that of minInt has no positive form. *)
  fun negated (n : int) : int = if n < 0 then n else ~ n

  structure AnyBase = Formatting
    (type magnitude = int
     fun isZero n = n = 0
     fun lastDigit (n, base) = ~ (rem (n, base))
     val withoutLastDigit = quot)

  val twoDigits = _prim "bytes_get" : string * int -> word16
  val setTwoDigits = _prim "bytes_set" : string * int * word16 -> unit
  val digitPairs =
    "0001020304050607080910111213141516171819202122232425262728293031323334353637383940414243444546474849\
    \5051525354555657585960616263646566676869707172737475767778798081828384858687888990919293949596979899"

  (* Decimal numbers are the usual ones, so they get two digits from each division, which is by a constant. *)
  fun toString (n : int) : string =
    let
      val () = Hint.outOfLine ()
      fun measure (n : int, width : int) : int =
        if n > ~100 then (if n > ~10 then width + 1 else width + 2)
        else if n > ~10000 then (if n > ~1000 then width + 3 else width + 4)
        else measure (quot (n, 10000), width + 4)
      val s = Bytes.newString (measure (negated n, if n < 0 then 1 else 0))
      fun fill (n : int, stop : int) : unit =
        if n > ~10 then Bytes.setChar (s, stop - 1, Ascii.fromCode (48 - n))
        else
          let
            val rest = quot (n, 100)
          in
            setTwoDigits (s, stop - 2, twoDigits (digitPairs, 2 * (100 * rest - n)));
            if rest = 0 then () else fill (rest, stop - 2)
          end
    in
      if n < 0 then Bytes.setChar (s, 0, #"~") else ();
      fill (negated n, Bytes.size s);
      s
    end

  fun fmt StringCvt.DEC n = toString n
    | fmt radix n = AnyBase.format (Numeral.base radix, n < 0, negated n)

  fun scan radix getc source =
    case Numeral.scanInteger ({zero = 0, push = fn (n, base, digit) => n * base - digit}, radix, getc, source) of
      SOME (negative, n, rest) => SOME (if negative then n else ~ n, rest)
    | NONE => NONE

  fun fromString s = StringCvt.scanString (scan StringCvt.DEC) s
end

structure Int63 : INTEGER where type int = int63 = Int
(*@ default {position} *)
structure Position : INTEGER where type int = position = Int
