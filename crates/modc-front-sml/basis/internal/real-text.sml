(* Reals as text. The runtime rounds to and from decimal digits; this lays them out. *)

functor RealText (val isSingle : bool val class : real -> IEEEReal.float_class) :
sig
  val fmt : StringCvt.realfmt -> real -> string
  val toString : real -> string
  val scan : (char, 'a) StringCvt.reader -> (real, 'a) StringCvt.reader
  val fromString : string -> real option
  val toDecimal : real -> IEEEReal.decimal_approx
  val fromDecimal : IEEEReal.decimal_approx -> real option
end =
struct
  val shortest = _prim "shortest_float" : real * bool -> string
  val rounded = _prim "rounded_float" : real * int * bool -> string
  val read = _prim "read_float" : string * bool * bool -> real

  (* No real has a digit other than zero after so many. *)
  val maxDigits = 1100

  fun zeros (count : int) : string = StringCvt.padLeft #"0" count ""

  (* The digits and the exponent of the runtime's `-1.25e-07`. *)
  fun parts (text : string) : string * int =
    let
      fun readExponent (i : int, unit : int, exponent : int) : int * int =
        case Bytes.char (text, i) of
          #"e" => (i, exponent)
        | #"+" => (i - 1, exponent)
        | #"-" => (i - 1, ~exponent)
        | digit => readExponent (i - 1, 10 * unit, exponent + unit * (ord digit - 48))
      val (mark, exponent) = readExponent (size text - 1, 1, 0)
      val start = if Bytes.char (text, 0) = #"-" then 1 else 0
      val digits = Bytes.between (text, Int.min (start + 1, mark - 1), mark)
    in
      (* The first digit takes the place of the point. *)
      Bytes.setChar (digits, 0, Bytes.char (text, start));
      (digits, exponent)
    end

  (* Puts a point after so many digits, unless none follows. *)
  fun withPoint (digits : string, places : int) : string =
    if places <= 0 then concat ["0.", zeros (~places), digits]
    else if places >= size digits then digits ^ zeros (places - size digits)
    else concat [Bytes.between (digits, 0, places), ".", Bytes.between (digits, places, size digits)]

  fun withExponent (digits : string, exponent : int) : string =
    concat [withPoint (digits, 1), "E", Int.toString exponent]

  fun scientific (x : real, places : int) : string =
    let val (digits, exponent) = (Hint.outOfLine (); parts (rounded (x, Int.min (places, maxDigits), true)))
    in withExponent (digits ^ zeros (places - maxDigits), exponent) end

  fun fixed (x : real, places : int) : string =
    let val text = (Hint.outOfLine (); rounded (x, Int.min (places, maxDigits), false))
    in (if Float.signBit x then Bytes.between (text, 1, size text) else text) ^ zeros (places - maxDigits) end

  (* The shorter form, as MLton judges that: it counts a positive exponent as one digit, however many it has. *)
  fun general (x : real, significant : int) : string =
    let
      val () = Hint.outOfLine ()
      val (digits, exponent) = parts (rounded (x, Int.min (significant - 1, maxDigits), true))
      fun used (n : int) : int = if n > 1 andalso Bytes.char (digits, n - 1) = #"0" then used (n - 1) else n
      val digits = Bytes.finish (digits, used (size digits))
      val point = if size digits > 1 then 1 else 0
    in
      if ~2 - point <= exponent andalso exponent <= size digits + 1 + point then withPoint (digits, exponent + 1)
      else withExponent (digits, exponent)
    end

  fun toDecimal (x : real) : IEEEReal.decimal_approx =
    let
      val () = Hint.outOfLine ()
      val (digits, exponent) =
        if Float.isFinite x andalso not (Float.equal (x, 0.0)) then parts (shortest (x, isSingle)) else ("", ~1)
    in
      {class = class x, sign = Float.signBit x, digits = List.map Ascii.digitValue (explode digits), exp = exponent + 1}
    end

  fun signed (magnitude : real * int -> string, precision : int) (x : real) : string =
    if Float.isNan x then "nan"
    else
      let val text = if Float.isFinite x then magnitude (x, precision) else "inf"
      in if x < 0.0 then "~" ^ text else text end

  fun precision (given : int option, least : int, default : int) : int =
    case given of
      NONE => default
    | SOME n => if n < least then raise Size else n

  fun fmt (StringCvt.SCI given) = signed (scientific, precision (given, 0, 6))
    | fmt (StringCvt.FIX given) = signed (fixed, precision (given, 0, 6))
    | fmt (StringCvt.GEN given) = signed (general, precision (given, 1, 12))
    | fmt StringCvt.EXACT = fn x => if Float.isNan x then "nan" else IEEEReal.toString (toDecimal x)

  fun toString (x : real) : string = signed (general, 12) x

  fun convert ({class, sign, digits, exp} : IEEEReal.decimal_approx, wantsNearest : bool) : real =
    let
      val () = Hint.outOfLine ()
      fun withSign (x : real) : real = if sign then ~x else x
      val exp = Int.max (~1000000000, Int.min (exp, 1000000000))
    in
      case class of
        IEEEReal.NAN => withSign Float.nan
      | IEEEReal.INF => withSign Float.infinity
      | IEEEReal.ZERO => withSign 0.0
      | _ =>
          let
            val mantissa = [if sign then "-0." else "0.", implode (List.map Ascii.digit digits)]
            val exponent = [if exp < 0 then "0e-" else "0e", Int.toString (abs exp)]
          in
            read (concat (mantissa @ exponent), isSingle, wantsNearest)
          end
    end

  fun fromDecimal (decimal : IEEEReal.decimal_approx) : real option =
    if List.all (fn digit => 0 <= digit andalso digit <= 9) (#digits decimal) then SOME (convert (decimal, true))
    else NONE

  fun scan (getc : (char, 'a) StringCvt.reader) (source : 'a) : (real * 'a) option =
    Option.map (fn (decimal, rest) => (convert (decimal, false), rest)) (IEEEReal.scan getc source)

  fun fromString (text : string) : real option = StringCvt.scanString scan text
end
