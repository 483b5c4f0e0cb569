signature IEEE_REAL =
sig
  exception Unordered

  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  val setRoundingMode : rounding_mode -> unit
  val getRoundingMode : unit -> rounding_mode

  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}

  val toString : decimal_approx -> string
  val scan : (char, 'a) StringCvt.reader -> (decimal_approx, 'a) StringCvt.reader
  val fromString : string -> decimal_approx option
end

structure IEEEReal : IEEE_REAL =
struct
  exception Unordered

  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  val setMode = _import "fesetround" : _type "int" -> unit;
  val getMode = _import "fegetround" : unit -> _type "int";

  fun setRoundingMode (mode : rounding_mode) : unit =
    setMode
      (case mode of
         TO_NEAREST => _const "FE_TONEAREST"
       | TO_NEGINF => _const "FE_DOWNWARD"
       | TO_POSINF => _const "FE_UPWARD"
       | TO_ZERO => _const "FE_TOWARDZERO")

  fun getRoundingMode () : rounding_mode =
    let
      val mode = getMode ()
    in
      if mode = _const "FE_TONEAREST" then TO_NEAREST
      else if mode = _const "FE_DOWNWARD" then TO_NEGINF
      else if mode = _const "FE_UPWARD" then TO_POSINF
      else TO_ZERO
    end

  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}
  type 'a input = (char, 'a) StringCvt.reader

  fun toString ({class, sign, digits, exp} : decimal_approx) : string =
    (if sign then "~" else "") ^
    (case class of
       NAN => "nan"
     | INF => "inf"
     | ZERO => "0.0"
     | _ => concat ["0.", implode (List.map Ascii.digit digits), if exp = 0 then "" else "E" ^ Int.toString exp])

  (* What follows a word, in either case. *)
  fun after (word : string, getc : 'a input, source : 'a) : 'a option =
    let
      fun loop (i, source) =
        if i = size word then SOME source
        else
          case getc source of
            SOME (c, rest) => if Ascii.toLower c = Bytes.char (word, i) then loop (i + 1, rest) else NONE
          | NONE => NONE
    in
      loop (0, source)
    end

  (* Puts the digits that come next before `earlier`, the last first, and counts them. *)
  fun scanDigits (getc : 'a input, source : 'a, earlier : int list) : int list * int * 'a =
    let
      fun loop (digits, count, source) =
        case getc source of
          SOME (c, rest) =>
            if Ascii.digitValue c < 10 then loop (Ascii.digitValue c :: digits, count + 1, rest)
            else (digits, count, source)
        | NONE => (digits, count, source)
    in
      loop (earlier, 0, source)
    end

  (* An exponent stops growing here, and then stands for zero or infinity. *)
  val hugeExponent = 100000000000000000

  fun scanExponent (getc : 'a input, source : 'a) : int * 'a =
    case after ("e", getc, source) of
      NONE => (0, source)
    | SOME rest =>
        let
          val (negative, rest) = Numeral.scanSign (getc, rest)
          val (digits, count, rest) = scanDigits (getc, rest, [])
          val n = List.foldr (fn (digit, n) => Int.min (10 * n + digit, hugeExponent)) 0 digits
        in
          if count = 0 then (0, source) else (if negative then ~n else n, rest)
        end

  fun dropZeros (0 :: digits, dropped : int) : int list * int = dropZeros (digits, dropped + 1)
    | dropZeros other = other

  fun special (class : float_class, sign : bool) : decimal_approx = {class = class, sign = sign, digits = [], exp = 0}

  fun scanNumber (sign : bool, getc : 'a input, source : 'a) : (decimal_approx * 'a) option =
    let
      val (whole, places, source) = scanDigits (getc, source, [])
      val (all, source) =
        case Option.map (fn rest => scanDigits (getc, rest, whole)) (after (".", getc, source)) of
          SOME (all, count, rest) => (all, if count = 0 then source else rest)
        | NONE => (whole, source)
    in
      if List.null all then NONE
      else
        let
          val (exponent, rest) = scanExponent (getc, source)
          val (digits, zeros) = dropZeros (List.rev (#1 (dropZeros (all, 0))), 0)
          val number =
            if List.null digits orelse exponent = ~hugeExponent then special (ZERO, sign)
            else if exponent = hugeExponent then special (INF, sign)
            else {class = NORMAL, sign = sign, digits = digits, exp = exponent + places - zeros}
        in
          SOME (number, rest)
        end
    end

  fun scan (getc : 'a input) (source : 'a) : (decimal_approx * 'a) option =
    let
      val (sign, source) = Numeral.scanSign (getc, StringCvt.skipWS getc source)
    in
      case (after ("inf", getc, source), after ("nan", getc, source)) of
        (SOME rest, _) => SOME (special (INF, sign), Option.getOpt (after ("inity", getc, rest), rest))
      | (_, SOME rest) => SOME (special (NAN, sign), rest)
      | _ => scanNumber (sign, getc, source)
    end

  fun fromString (text : string) : decimal_approx option = StringCvt.scanString scan text
end
