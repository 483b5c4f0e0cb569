signature TIME =
sig
  eqtype time
  exception Time

  val zeroTime : time
  val fromReal : real -> time
  val toReal : time -> real
  val toSeconds : time -> intinf
  val toMilliseconds : time -> intinf
  val toMicroseconds : time -> intinf
  val toNanoseconds : time -> intinf
  val fromSeconds : intinf -> time
  val fromMilliseconds : intinf -> time
  val fromMicroseconds : intinf -> time
  val fromNanoseconds : intinf -> time

  val + : time * time -> time
  val - : time * time -> time
  val compare : time * time -> order
  val < : time * time -> bool
  val <= : time * time -> bool
  val > : time * time -> bool
  val >= : time * time -> bool

  val now : unit -> time

  val fmt : int -> time -> string
  val toString : time -> string
  val scan : (char, 'a) StringCvt.reader -> (time, 'a) StringCvt.reader
  val fromString : string -> time option
end

structure Time :> TIME =
struct
  (* In nanoseconds. *)
  type time = intinf
  exception Time

  val clock = _prim "clock" : unit -> real

  val zeroTime : time = 0

  fun toSeconds (t : time) : intinf = IntInf.quot (t, 1000000000)
  fun toMilliseconds (t : time) : intinf = IntInf.quot (t, 1000000)
  fun toMicroseconds (t : time) : intinf = IntInf.quot (t, 1000)
  fun toNanoseconds (t : time) : intinf = t
  fun fromSeconds (n : intinf) : time = n * 1000000000
  fun fromMilliseconds (n : intinf) : time = n * 1000000
  fun fromMicroseconds (n : intinf) : time = n * 1000
  fun fromNanoseconds (n : intinf) : time = n

  fun fromReal (seconds : real) : time =
    let val whole = trunc seconds handle _ => raise Time
    in fromSeconds (IntInf.fromInt whole) + IntInf.fromInt (round ((seconds - real whole) * 1E9)) end

  fun toReal (t : time) : real =
    let
      fun approximate (n : intinf) : real =
        if abs n < 4000000000000000000 then real (IntInf.toInt n)
        else approximate (IntInf.quot (n, 4294967296)) * 4294967296.0 + approximate (IntInf.rem (n, 4294967296))
    in
      if abs t < 9000000000000000 then approximate t / 1E9
      else approximate (toSeconds t) + approximate (IntInf.rem (t, 1000000000)) / 1E9
    end

  fun now () : time = fromMicroseconds (IntInf.fromInt (round (clock () * 1E6)))

  fun fmt (places : int) : time -> string =
    if places < 0 then raise Size
    else fn t =>
      let
        val scaled = (abs t * IntInf.pow (10, places) + 500000000) div 1000000000
        val digits = StringCvt.padLeft #"0" (places + 1) (IntInf.toString scaled)
        val point = size digits - places
      in
        concat [ if t < 0 then "~" else "", substring (digits, 0, point), if places = 0 then "" else "."
               , substring (digits, point, places) ]
      end

  fun toString (t : time) : string = fmt 3 t

  fun scan (getc : (char, 'a) StringCvt.reader) (source : 'a) : (time * 'a) option =
    let
      fun isDigit (c : char) : bool = Ascii.digitValue c < 10
      val (negative, source) = Numeral.scanSign (getc, StringCvt.skipWS getc source)
      val (whole, source) = StringCvt.splitl isDigit getc source
      val (fraction, source) =
        case getc source of
          SOME (#".", rest) => (case StringCvt.splitl isDigit getc rest of ("", _) => ("", source) | found => found)
        | _ => ("", source)
      val nanoseconds = whole ^ substring (StringCvt.padRight #"0" 9 fraction, 0, 9)
    in
      if whole = "" andalso fraction = "" then NONE
      else Option.map (fn t => (if negative then ~t else t, source)) (IntInf.fromString nanoseconds)
    end

  fun fromString (text : string) : time option = StringCvt.scanString scan text

  val op + = IntInf.+
  val op - = IntInf.-
  val compare = IntInf.compare
  val op < = IntInf.<
  val op <= = IntInf.<=
  val op > = IntInf.>
  val op >= = IntInf.>=
end
