signature INT_INF =
sig
  include INTEGER

  val divMod : int * int -> int * int
  val quotRem : int * int -> int * int
  val pow : int * Builtin.int -> int
  val log2 : int -> Builtin.int

  val orb : int * int -> int
  val xorb : int * int -> int
  val andb : int * int -> int
  val notb : int -> int
  val << : int * word -> int
  val ~>> : int * word -> int
end

(* Each operation deals with small operands in line, and leaves the rest to the runtime. *)
structure IntInf : INT_INF =
struct
  val isSmall = _prim "is_int" : intinf -> bool
  val small = _prim "trust_int" : intinf -> int
  val fromInt = _prim "identity" : int -> intinf
  val identical = _prim "identical" : intinf * intinf -> bool
  val byteCount = _prim "string_length" : intinf -> int
  val byte = _prim "string_get" : intinf * int -> int

  val bigAdd = _prim "big_add" : intinf * intinf -> intinf
  val bigSub = _prim "big_sub" : intinf * intinf -> intinf
  val bigMul = _prim "big_mul" : intinf * intinf -> intinf
  val bigQuot = _prim "big_quot" : intinf * intinf -> intinf
  val bigRem = _prim "big_rem" : intinf * intinf -> intinf
  val bigDiv = _prim "big_div" : intinf * intinf -> intinf
  val bigMod = _prim "big_mod" : intinf * intinf -> intinf
  val bigAnd = _prim "big_and" : intinf * intinf -> intinf
  val bigOr = _prim "big_or" : intinf * intinf -> intinf
  val bigXor = _prim "big_xor" : intinf * intinf -> intinf
  val bigShift = _prim "big_shift" : intinf * int -> intinf
  val bigCompare = _prim "big_compare" : intinf * intinf -> int
  val toDigits = _prim "big_to_digits" : intinf * int -> string
  val fromDigits = _prim "big_from_digits" : string * int -> intinf

  val smallAnd = _prim "word_and" : int * int -> int
  val smallOr = _prim "word_or" : int * int -> int
  val smallXor = _prim "word_xor" : int * int -> int
  val smallLeft = _prim "word_shift_left" : int * word -> int
  val smallRight = _prim "word_shift_right_signed" : int * word -> int
  val smallQuot = _prim "int_quot" : int * int -> int
  val smallRem = _prim "int_rem" : int * int -> int
  val signed = _prim "identity" : word -> int

  fun toInt (n : intinf) : int = if isSmall n then small n else raise Overflow
  fun isNegative (n : intinf) : bool = if isSmall n then small n < 0 else byte (n, 0) = 1
  fun isZero (n : intinf) : bool = identical (n, 0)

  fun add (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (small a + small b) handle _ => bigAdd (a, b) else bigAdd (a, b)

  fun subtract (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (small a - small b) handle _ => bigSub (a, b) else bigSub (a, b)

  fun multiply (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (small a * small b) handle _ => bigMul (a, b) else bigMul (a, b)

  fun negate (n : intinf) : intinf = subtract (0, n)

  (* The quotient of small numbers is small, but for that of the least by ~1. *)
  fun dividesSmall (a : intinf, b : intinf) : bool = isSmall a andalso isSmall b andalso small a <> ~4611686018427387904

  fun quot (a : intinf, b : intinf) : intinf =
    if dividesSmall (a, b) then fromInt (smallQuot (small a, small b)) else bigQuot (a, b)

  fun rem (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (smallRem (small a, small b)) else bigRem (a, b)

  fun quotRem (a : intinf, b : intinf) : intinf * intinf =
    let val q = quot (a, b) in (q, subtract (a, multiply (q, b))) end

  fun divide (a : intinf, b : intinf) : intinf =
    if dividesSmall (a, b) then fromInt (small a div small b) else bigDiv (a, b)

  fun modulo (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (small a mod small b) else bigMod (a, b)

  fun divMod (a : intinf, b : intinf) : intinf * intinf =
    let val q = divide (a, b) in (q, subtract (a, multiply (q, b))) end

  fun less (a : intinf, b : intinf) : bool =
    if isSmall a andalso isSmall b then small a < small b else bigCompare (a, b) < 0

  fun compare (a : intinf, b : intinf) : order =
    let
      fun ofInts (a : int, b : int) : order = if a < b then LESS else if a = b then EQUAL else GREATER
    in
      if isSmall a andalso isSmall b then ofInts (small a, small b) else ofInts (bigCompare (a, b), 0)
    end

  fun min (a : intinf, b : intinf) : intinf = if less (a, b) then a else b
  fun max (a : intinf, b : intinf) : intinf = if less (a, b) then b else a
  fun sign (n : intinf) : int = if isNegative n then ~1 else if isZero n then 0 else 1
  fun sameSign (a : intinf, b : intinf) : bool = sign a = sign b

  fun andb (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (smallAnd (small a, small b)) else bigAnd (a, b)
  fun orb (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (smallOr (small a, small b)) else bigOr (a, b)
  fun xorb (a : intinf, b : intinf) : intinf =
    if isSmall a andalso isSmall b then fromInt (smallXor (small a, small b)) else bigXor (a, b)
  fun notb (n : intinf) : intinf = subtract (~1, n)

  (* No number has as many bits as the greatest int. *)
  fun places (count : word) : int = if signed count < 0 then 4611686018427387903 else signed count

  fun << (n : intinf, count : word) : intinf =
    if isSmall n andalso smallRight (smallLeft (small n, count), count) = small n then
      fromInt (smallLeft (small n, count))
    else bigShift (n, places count)

  fun ~>> (n : intinf, count : word) : intinf =
    if isSmall n then fromInt (smallRight (small n, count)) else bigShift (n, ~ (places count))

  fun pow (base : intinf, exponent : int) : intinf =
    let
      fun power 1 = base
        | power n =
            let
              val root = power (n div 2)
              val square = multiply (root, root)
            in
              if n mod 2 = 0 then square else multiply (square, base)
            end
    in
      if exponent > 0 then (if identical (base, 2) then bigShift (1, exponent) else power exponent)
      else if exponent = 0 orelse identical (base, 1) then 1
      else if identical (base, ~1) then (if exponent mod 2 = 0 then 1 else ~1)
      else if isZero base then raise Div
      else 0
    end

  fun log2 (n : intinf) : int =
    let
      fun ofInt (n : int, log : int) : int =
        if n > 255 then ofInt (n div 256, log + 8) else if n > 1 then ofInt (n div 2, log + 1) else log
      fun ofBytes (i : int) : int = if byte (n, i) = 0 then ofBytes (i - 1) else ofInt (byte (n, i), 8 * (i - 8))
    in
      if sign n <= 0 then raise Domain else if isSmall n then ofInt (small n, 0) else ofBytes (byteCount n - 1)
    end

  fun fmt (radix : StringCvt.radix) (n : intinf) : string =
    if isSmall n then Int.fmt radix (small n)
    else let val digits = toDigits (n, Numeral.base radix) in if isNegative n then "~" ^ digits else digits end

  fun toString (n : intinf) : string = if isSmall n then Int.toString (small n) else fmt StringCvt.DEC n

  fun scan (radix : StringCvt.radix) (getc : (char, 'a) StringCvt.reader) (source : 'a) : (intinf * 'a) option =
    let
      (* The first digits make an int, and only those that might not fit are kept as text. *)
      fun push ((first, buffer, used), base, digit) =
        if first < 0x400000000000000 then (first * base + digit, buffer, used)
        else (first, Bytes.push (buffer, used, Ascii.digit digit), used + 1)
      fun whole (first, _, 0) = fromInt first
        | whole (first, buffer, used) =
            fromDigits (Int.fmt radix first ^ Bytes.finish (buffer, used), Numeral.base radix)
    in
      case Numeral.scanInteger ({zero = (0, "", 0), push = push}, radix, getc, source) of
        NONE => NONE
      | SOME (negative, digits, rest) => let val n = whole digits in SOME (if negative then negate n else n, rest) end
    end

  fun fromString (text : string) : intinf option = StringCvt.scanString (scan StringCvt.DEC) text

  val toLarge = _prim "identity" : intinf -> intinf
  val fromLarge = toLarge
  val precision : int option = NONE
  val minInt : intinf option = NONE
  val maxInt : intinf option = NONE

  fun abs (n : intinf) : intinf = if isNegative n then negate n else n
  val ~ = negate
  val op + = add
  val op - = subtract
  val op * = multiply
  val op div = divide
  val op mod = modulo
  val op < = less
  fun op > (a : intinf, b : intinf) : bool = less (b, a)
  fun op <= (a : intinf, b : intinf) : bool = not (less (b, a))
  fun op >= (a : intinf, b : intinf) : bool = not (less (a, b))

  type int = intinf
end

structure LargeInt : INTEGER = IntInf
