(* A structure of reals. All but its arithmetic goes by way of the 64-bit real of the same value, and `fromReal` rounds
   to the structure's precision. *)

functor Reals
  (structure Math : MATH
   val fromReal : real -> Math.real
   val toReal : Math.real -> real
   val precision : int
   val maxFinite : real
   val minNormalPos : real
   val minPos : real) : REAL =
struct
  structure Math = Math
  type t = Math.real
  datatype rounding_mode = datatype IEEEReal.rounding_mode

  val fused = _import "fma" pure : real * real * real -> real;
  val down = _import "floor" pure : real -> real;
  val up = _import "ceil" pure : real -> real;
  val away = _import "round" pure : real -> real;

  fun narrow (x : real) : real = toReal (fromReal x)

  val == = _prim "machine_equal" : t * t -> bool
  fun != (x : t, y : t) : bool = not (== (x, y))
  fun isNan (x : t) : bool = Float.isNan (toReal x)
  fun isFinite (x : t) : bool = Float.isFinite (toReal x)
  fun isNormal (x : t) : bool = isFinite x andalso abs (toReal x) >= minNormalPos
  fun unordered (x : t, y : t) : bool = isNan x orelse isNan y
  fun ?= (x : t, y : t) : bool = == (x, y) orelse unordered (x, y)

  fun classify (x : real) : IEEEReal.float_class =
    if Float.isNan x then IEEEReal.NAN
    else if not (Float.isFinite x) then IEEEReal.INF
    else if abs x >= minNormalPos then IEEEReal.NORMAL
    else if Float.equal (x, 0.0) then IEEEReal.ZERO
    else IEEEReal.SUBNORMAL

  fun class (x : t) : IEEEReal.float_class = classify (toReal x)
  fun checkFloat (x : t) : t = if isFinite x then x else if isNan x then raise Div else raise Overflow

  fun compare (x : t, y : t) : order =
    if toReal x < toReal y then LESS
    else if toReal x > toReal y then GREATER
    else if == (x, y) then EQUAL
    else raise IEEEReal.Unordered

  fun compareReal (x : t, y : t) : IEEEReal.real_order =
    if toReal x < toReal y then IEEEReal.LESS
    else if toReal x > toReal y then IEEEReal.GREATER
    else if == (x, y) then IEEEReal.EQUAL
    else IEEEReal.UNORDERED

  fun min (x : t, y : t) : t = if toReal x < toReal y orelse isNan y then x else y
  fun max (x : t, y : t) : t = if toReal x > toReal y orelse isNan y then x else y

  fun sign (x : t) : int =
    if toReal x > 0.0 then 1 else if toReal x < 0.0 then ~1 else if isNan x then raise Domain else 0
  fun signBit (x : t) : bool = Float.signBit (toReal x)
  fun sameSign (x : t, y : t) : bool = signBit x = signBit y
  fun copySign (x : t, y : t) : t = fromReal (Float.copySign (toReal x, toReal y))

  fun toManExp (x : t) : {man : t, exp : int} =
    if Float.equal (toReal x, 0.0) orelse not (isFinite x) then {man = x, exp = 0}
    else let val (man, exp) = Float.split (toReal x) in {man = fromReal man, exp = exp} end

  fun fromManExp ({man, exp} : {man : t, exp : int}) : t = fromReal (Float.scale (toReal man, exp))

  fun inward (x : real) : real = if x < 0.0 then up x else down x
  fun toEven (x : real) : real = if Float.equal (abs (x - inward x), 0.5) then 2.0 * away (x / 2.0) else away x

  fun whole (mode : rounding_mode, x : real) : real =
    case mode of TO_NEAREST => toEven x | TO_NEGINF => down x | TO_POSINF => up x | TO_ZERO => inward x

  fun realFloor (x : t) : t = fromReal (down (toReal x))
  fun realCeil (x : t) : t = fromReal (up (toReal x))
  fun realTrunc (x : t) : t = fromReal (inward (toReal x))
  fun realRound (x : t) : t = fromReal (toEven (toReal x))

  fun realMod (x : t) : t =
    let val x = toReal x
    in fromReal (Float.copySign (if abs x > maxFinite then 0.0 else x - inward x, x)) end

  fun split (x : t) : {whole : t, frac : t} = {whole = realTrunc x, frac = realMod x}

  (* The gap above a finite size, between this structure's reals. *)
  fun gap (size : real) : real =
    if size < minNormalPos then minPos else Float.scale (1.0, #2 (Float.split size) - precision)

  (* The neighbours of a size that this structure can hold. *)
  fun larger (size : real) : real = if size >= maxFinite then Float.infinity else size + gap size
  fun smaller (size : real) : real =
    abs (size - gap (Float.fromBits (Bits64.subtract (Float.toBits size, 0w1))))

  fun nextAfter (x : t, y : t) : t =
    let
      val (from, toward) = (toReal x, toReal y)
    in
      if unordered (x, y) then fromReal Float.nan
      else if == (x, y) then y
      else if not (isFinite x) then x
      else if Float.equal (from, 0.0) then fromReal (Float.copySign (minPos, toward))
      else if (toward > from) = (from > 0.0) then fromReal (Float.copySign (larger (abs from), from))
      else fromReal (Float.copySign (smaller (abs from), from))
    end

  fun fromLarge (mode : rounding_mode) (x : real) : t =
    if Float.equal (narrow x, x) orelse Float.isNan x then fromReal x
    else
      let
        val unit = gap (abs x)
        val rounded = whole (mode, x / unit) * unit
        val isInward = mode = TO_ZERO orelse mode = (if x > 0.0 then TO_NEGINF else TO_POSINF)
      in
        fromReal (if abs rounded <= maxFinite then rounded
                  else Float.copySign (if isInward then maxFinite else Float.infinity, x))
      end

  fun toLargeInt (mode : rounding_mode) (x : t) : intinf =
    if isNan x then raise Domain
    else if not (isFinite x) then raise Overflow
    else if abs (toReal x) < 1E18 then IntInf.fromInt (Float.toInt (whole (mode, toReal x)))
    else
      let val (man, exp) = Float.split (toReal x)
      in IntInf.<< (IntInf.fromInt (Float.toInt (man * Float.powerOfTwo 53)), Word.fromInt (exp - 53)) end

  (* Keeps a few more bits than fit, and sets the last if any is lost, so that the one rounding is right. *)
  fun fromBigInt (n : intinf) : t =
    let
      val () = Hint.outOfLine ()
      val size = IntInf.abs n
      val excess = IntInf.log2 size - precision - 4
      val kept = IntInf.~>> (size, Word.fromInt excess)
      val odd = if IntInf.<< (kept, Word.fromInt excess) = size then kept else IntInf.orb (kept, 1)
    in
      fromReal (Float.scale (real (IntInf.sign n * IntInf.toInt odd), excess))
    end

  val fromInt = _prim "machine_from_int" : int -> t
  val isSmall = _prim "is_int" : intinf -> bool
  fun fromLargeInt (n : intinf) : t = if isSmall n then fromInt (Int.fromLarge n) else fromBigInt n

  val floor = fn x : t => floor (toReal x)
  val ceil = fn x : t => ceil (toReal x)
  val trunc = fn x : t => trunc (toReal x)
  val round = fn x : t => round (toReal x)

  fun toInt (mode : rounding_mode) (x : t) : int =
    case mode of TO_NEAREST => round x | TO_NEGINF => floor x | TO_POSINF => ceil x | TO_ZERO => trunc x

  structure Text = RealText (val isSingle = precision = 24 val class = classify)

  fun fmt (format : StringCvt.realfmt) : t -> string = let val show = Text.fmt format in fn x => show (toReal x) end
  fun toString (x : t) : string = Text.toString (toReal x)
  fun toDecimal (x : t) : IEEEReal.decimal_approx = Text.toDecimal (toReal x)
  fun fromDecimal (decimal : IEEEReal.decimal_approx) : t option = Option.map fromReal (Text.fromDecimal decimal)
  fun fromString (text : string) : t option = Option.map fromReal (Text.fromString text)
  fun scan (getc : (char, 'a) StringCvt.reader) (source : 'a) : (t * 'a) option =
    Option.map (fn (x, rest) => (fromReal x, rest)) (Text.scan getc source)

  (* A product of narrow reals is exact. If the sum is not, its last bit is set, so that it is rounded only once. *)
  fun narrowFused (product : real, z : real) : real =
    let
      val sum = product + z
      val back = sum - product
      val error = (product - (sum - back)) + (z - back)
      val bits = Float.toBits sum
      val inward = if (error > 0.0) = (sum > 0.0) then bits else Bits64.subtract (bits, 0w1)
    in
      if abs error > 0.0 then Float.fromBits (Bits64.orb (inward, 0w1)) else sum
    end

  fun *+ (x : t, y : t, z : t) : t =
    fromReal (if precision = 53 then fused (toReal x, toReal y, toReal z)
              else narrowFused (toReal x * toReal y, toReal z))
  fun *- (x : t, y : t, z : t) : t = *+ (x, y, fromReal (~ (toReal z)))

  (* As in MLton, each step rounds, so a large quotient gives an inexact result. *)
  fun rem (x : t, y : t) : t =
    if Float.equal (toReal x, 0.0) then fromReal 0.0
    else if isFinite x andalso not (isFinite y orelse isNan y) then x
    else
      let val (x, y) = (toReal x, toReal y)
      in fromReal (x - narrow (inward (narrow (x / y)) * y)) end

  val radix = 2
  val precision = precision
  val maxFinite = fromReal maxFinite
  val minPos = fromReal minPos
  val minNormalPos = fromReal minNormalPos
  val posInf = fromReal Float.infinity
  val negInf = fromReal (~Float.infinity)
  val toLarge = toReal

  val op + = _prim "machine_add" : t * t -> t
  val op - = _prim "machine_sub" : t * t -> t
  val op * = _prim "machine_mul" : t * t -> t
  val op / = _prim "machine_div" : t * t -> t
  val ~ = _prim "machine_neg" : t -> t
  val abs = _prim "machine_abs" : t -> t
  val op < = _prim "machine_less" : t * t -> bool
  val op <= = _prim "machine_less_or_equal" : t * t -> bool
  fun (x : t) > (y : t) : bool = y < x
  fun (x : t) >= (y : t) : bool = y <= x

  type real = t
end
