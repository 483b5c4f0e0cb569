(* The local time zone at an instant, which is in seconds since 1970. It is UTC where the C library cannot tell. *)

structure TimeZone =
struct
  val localtime = _import "localtime_r" : bytes * bytes -> pointer;
  (* `localtime_r` alone would not see a change of TZ. *)
  val tzset = _import "tzset" : unit -> unit;

  fun brokenDown (instant : int) : bytes option =
    let
      val (seconds, time) = (CStruct.new (_size "time_t"), CStruct.new (_size "struct tm"))
    in
      CStruct.set (seconds, _field "time_t", instant);
      tzset ();
      if C.isNull (localtime (seconds, time)) then NONE else SOME time
    end

  (* `lead` is how many seconds local time is ahead of UTC. *)
  type zone = {lead : int, isSummer : bool}

  fun at (instant : int) : zone =
    case brokenDown instant of
      SOME time =>
        { lead = CStruct.get (time, _field "struct tm.tm_gmtoff")
        , isSummer = CStruct.get (time, _field "struct tm.tm_isdst") > 0 }
    | NONE => {lead = 0, isSummer = false}

  fun abbreviation (instant : int) : string =
    case brokenDown instant of
      SOME time => C.string (CStruct.getPointer (time, _field "struct tm.tm_zone"))
    | NONE => "UTC"
end
