signature DATE =
sig
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
  type date
  exception Date

  val date :
    {year : int, month : month, day : int, hour : int, minute : int, second : int, offset : Time.time option} -> date

  val year : date -> int
  val month : date -> month
  val day : date -> int
  val hour : date -> int
  val minute : date -> int
  val second : date -> int
  val weekDay : date -> weekday
  val yearDay : date -> int
  val offset : date -> Time.time option
  val isDst : date -> bool option

  val localOffset : unit -> Time.time
  val fromTimeLocal : Time.time -> date
  val fromTimeUniv : Time.time -> date
  val toTime : date -> Time.time
  val compare : date * date -> order

  val fmt : string -> date -> string
  val toString : date -> string
  val scan : (char, 'a) StringCvt.reader -> (date, 'a) StringCvt.reader
  val fromString : string -> date option
end

structure Date :> DATE =
struct
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
  exception Date

  (* `wall` is what the clock on the wall reads, in seconds since it read the start of 1970. *)
  type date = {wall : int, offset : Time.time option, isDst : bool option}

  val months = [Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec]
  val monthNames =
    [ "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November"
    , "December" ]
  val dayNames = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"]

  fun indexOf (items : ''a list, wanted : ''a) : int option =
    case items of
      [] => NONE
    | item :: rest => if item = wanted then SOME 0 else Option.map (fn i => i + 1) (indexOf (rest, wanted))

  (* The days from 1970 to the start of a month, counted from 0. The sums run from March, so a leap day comes last. *)
  fun daysBefore (year : int, month : int) : int =
    let val (y, m) = if month < 2 then (year - 1, month + 10) else (year, month - 2)
    in 365 * y + y div 4 - y div 100 + y div 400 + (153 * m + 2) div 5 - 719468 end

  fun days (d : date) : int = #wall d div 86400

  fun year (d : date) : int =
    let fun settle (year : int) : int = if daysBefore (year, 0) > days d then settle (year - 1) else year
    in settle (1971 + days d * 400 div 146097) end

  fun monthIndex (d : date) : int =
    let
      val year = year d
      fun settle (month : int) : int = if daysBefore (year, month) > days d then settle (month - 1) else month
    in
      settle 11
    end

  fun sinceSunday (d : date) : int = (days d + 4) mod 7

  fun month (d : date) : month = List.nth (months, monthIndex d)
  fun day (d : date) : int = days d - daysBefore (year d, monthIndex d) + 1
  fun hour (d : date) : int = #wall d div 3600 mod 24
  fun minute (d : date) : int = #wall d div 60 mod 60
  fun second (d : date) : int = #wall d mod 60
  fun weekDay (d : date) : weekday = List.nth ([Sun, Mon, Tue, Wed, Thu, Fri, Sat], sinceSunday d)
  fun yearDay (d : date) : int = days d - daysBefore (year d, 0)
  fun offset (d : date) : Time.time option = #offset d
  fun isDst (d : date) : bool option = #isDst d
  fun compare (a : date, b : date) : order = Int.compare (#wall a, #wall b)

  (* Whole days of the offset go to the date. *)
  fun date {year, month, day, hour, minute, second, offset} : date =
    let
      val whole = case offset of SOME t => Int.quot (IntInf.toInt (Time.toSeconds t), 86400) | NONE => 0
      val days = daysBefore (year, Option.valOf (indexOf (months, month))) + day - 1 + whole
    in
      { wall = ((days * 24 + hour) * 60 + minute) * 60 + second
      , offset = Option.map (fn t => Time.- (t, Times.fromSeconds (whole * 86400))) offset
      , isDst = NONE }
    end
    handle Overflow => raise Date

  fun localOffset () : Time.time = Times.fromSeconds (~ (#lead (TimeZone.at (Times.toSeconds (Time.now ())))))
  fun instant (t : Time.time) : int = Times.toSeconds t handle Overflow => raise Date
  fun fromTimeUniv (t : Time.time) : date = {wall = instant t, offset = SOME Time.zeroTime, isDst = SOME false}
  fun fromTimeLocal (t : Time.time) : date =
    let val {lead, isSummer} = TimeZone.at (instant t)
    in {wall = instant t + lead, offset = NONE, isDst = SOME isSummer} end

  (* Near a change of the clocks, it tries the zone of the day before and then that of the day after. *)
  fun localInstant ({wall, isDst, ...} : date) : int =
    let
      val (earlier, later) = (TimeZone.at (wall - 86400), TimeZone.at (wall + 86400))
      fun fits (zone : TimeZone.zone) : bool =
        TimeZone.at (wall - #lead zone) = zone andalso isDst <> SOME (not (#isSummer zone))
    in
      wall - #lead (if fits earlier orelse not (fits later) then earlier else later)
    end

  fun toTime (d : date) : Time.time =
    case #offset d of
      SOME west => Time.+ (Times.fromSeconds (#wall d), west)
    | NONE => Times.fromSeconds (localInstant d)

  fun short (name : string) : string = substring (name, 0, 3)

  (* As C's `strftime` in the C locale. *)
  fun fmt (format : string) (d : date) : string =
    let
      fun padded (width : int, n : int) : string = StringCvt.padLeft #"0" width (Int.toString n)
      fun field (code : char) : string =
        case code of
          #"a" => short (field #"A")
        | #"A" => List.nth (dayNames, sinceSunday d)
        | #"b" => short (field #"B")
        | #"B" => List.nth (monthNames, monthIndex d)
        | #"c" => concat [fmt "%a %b " d, StringCvt.padLeft #" " 2 (Int.toString (day d)), fmt " %X %Y" d]
        | #"d" => padded (2, day d)
        | #"H" => padded (2, hour d)
        | #"I" => padded (2, (hour d + 11) mod 12 + 1)
        | #"j" => padded (3, yearDay d + 1)
        | #"m" => padded (2, monthIndex d + 1)
        | #"M" => padded (2, minute d)
        | #"p" => if hour d < 12 then "AM" else "PM"
        | #"S" => padded (2, second d)
        | #"U" => padded (2, (yearDay d + 7 - sinceSunday d) div 7)
        | #"w" => Int.toString (sinceSunday d)
        | #"W" => padded (2, (yearDay d + 7 - (sinceSunday d + 6) mod 7) div 7)
        | #"x" => fmt "%m/%d/%y" d
        | #"X" => fmt "%H:%M:%S" d
        | #"y" => padded (2, year d mod 100)
        | #"Y" => (if year d < 0 then "-" else "") ^ Int.toString (abs (year d))
        | #"Z" =>
            (case #offset d of
               NONE => TimeZone.abbreviation (localInstant d)
             | SOME t => if t = Time.zeroTime then "UTC" else "")
        | other => str other
      fun expand (#"%" :: code :: rest) = field code :: expand rest
        | expand (c :: rest) = str c :: expand rest
        | expand [] = []
    in
      concat (expand (explode format))
    end

  fun toString (d : date) : string = fmt "%a %b %d %H:%M:%S %Y" d

  fun scan (getc : (char, 'a) StringCvt.reader) (source : 'a) : (date * 'a) option =
    let
      exception Mismatch
      val rest = ref (StringCvt.skipWS getc source)
      fun present (found : 'b option) : 'b = case found of SOME x => x | NONE => raise Mismatch
      fun next () : char = let val (c, after) = present (getc (!rest)) in rest := after; c end
      (* So many characters, and the separator after them. *)
      fun piece (width : int, separator : string) : string =
        let val text = implode (List.tabulate (width + size separator, fn _ => next ()))
        in if String.isSuffix separator text then substring (text, 0, width) else raise Mismatch end
      fun name (names : string list) : int = present (indexOf (List.map short names, piece (3, " ")))
      fun digit (c : char, n : int) : int =
        if Ascii.digitValue c < 10 then 10 * n + Ascii.digitValue c else raise Mismatch
      fun number (width : int, separator : string) : int =
        List.foldl digit 0 (case explode (piece (width, separator)) of #" " :: digits => digits | digits => digits)
    in
      SOME ( ( ignore (name dayNames)
             ; date { month = List.nth (months, name monthNames), day = number (2, " "), hour = number (2, ":")
                    , minute = number (2, ":"), second = number (2, " "), year = number (4, ""), offset = NONE } )
           , !rest )
      handle Mismatch => NONE
    end

  fun fromString (text : string) : date option = StringCvt.scanString scan text
end
