(* Times as the C library counts them. *)

structure Times =
struct
  structure Lib =
  struct
    val getrusage = _import "getrusage" : C.int * bytes -> C.int;
    val nanosleep = _import "nanosleep" : bytes * bytes -> C.int;
    val utimensat = _import "utimensat" : C.int * string * bytes * C.int -> C.int;
  end

  fun fromSeconds (seconds : int) : Time.time = Time.fromSeconds (IntInf.fromInt seconds)
  fun toSeconds (t : Time.time) : int = IntInf.toInt (Time.toNanoseconds t div 1000000000)

  (* Reads seconds, and a count of some fraction of one. *)
  fun get (record : bytes, seconds : CStruct.field, count : CStruct.field, fraction : intinf -> Time.time) : Time.time =
    Time.+ (fromSeconds (CStruct.get (record, seconds)), fraction (IntInf.fromInt (CStruct.get (record, count))))

  fun accessed (status : bytes) : Time.time =
    get (status, _field "struct stat.st_atim.tv_sec", _field "struct stat.st_atim.tv_nsec", Time.fromNanoseconds)
  fun modified (status : bytes) : Time.time =
    get (status, _field "struct stat.st_mtim.tv_sec", _field "struct stat.st_mtim.tv_nsec", Time.fromNanoseconds)
  fun changed (status : bytes) : Time.time =
    get (status, _field "struct stat.st_ctim.tv_sec", _field "struct stat.st_ctim.tv_nsec", Time.fromNanoseconds)

  type usage = {usr : Time.time, sys : Time.time}

  fun usedBy (who : C.int) : usage =
    let
      val usage = CStruct.new (_size "struct rusage")
      fun part (seconds : CStruct.field, count : CStruct.field) = get (usage, seconds, count, Time.fromMicroseconds)
    in
      SystemCall.unit (fn () => Lib.getrusage (who, usage));
      { usr = part (_field "struct rusage.ru_utime.tv_sec", _field "struct rusage.ru_utime.tv_usec")
      , sys = part (_field "struct rusage.ru_stime.tv_sec", _field "struct rusage.ru_stime.tv_usec") }
    end

  (* The processor time of this process, and of the children that it has waited for. *)
  fun used () : usage = usedBy (_const "RUSAGE_SELF")
  fun usedByChildren () : usage = usedBy (_const "RUSAGE_CHILDREN")

  (* As `poll` takes it. *)
  fun timeout (NONE : Time.time option) : int = ~1
    | timeout (SOME t) =
        if Time.< (t, Time.zeroTime) then SystemCall.fail (_const "EINVAL")
        else IntInf.toInt (IntInf.min ((Time.toNanoseconds t + 999999) div 1000000, 0x7FFFFFFF))

  (* Fills an element of an array of `struct timespec`. *)
  fun setParts (times : bytes, index : int, seconds : int, nanoseconds : int) : unit =
    let fun put (field, value) = CStruct.set (times, CStruct.after (index * _size "struct timespec", field), value)
    in put (_field "struct timespec.tv_sec", seconds); put (_field "struct timespec.tv_nsec", nanoseconds) end
  fun set (times : bytes, index : int, t : Time.time) : unit =
    setParts (times, index, toSeconds t, IntInf.toInt (Time.toNanoseconds t mod 1000000000))

  (* Sets when a file was last read and written, by default to now. *)
  fun stamp (name : string, given : (Time.time * Time.time) option) : unit =
    let
      val times = CStruct.new (2 * _size "struct timespec")
    in
      case given of
        SOME (read, written) => (set (times, 0, read); set (times, 1, written))
      | NONE => (setParts (times, 0, 0, _const "UTIME_NOW"); setParts (times, 1, 0, _const "UTIME_NOW"));
      SystemCall.unit (fn () => Lib.utimensat (_const "AT_FDCWD", SystemCall.text name, times, 0))
    end

  (* Gives the time that was left when a signal came. *)
  fun sleepUntilSignal (t : Time.time) : Time.time =
    let
      val left = CStruct.new (_size "struct timespec")
      val isOver = Time.<= (t, Time.zeroTime) orelse (set (left, 0, t); Lib.nanosleep (left, left) = 0)
    in
      SystemCall.poll ();
      if isOver then Time.zeroTime
      else get (left, _field "struct timespec.tv_sec", _field "struct timespec.tv_nsec", Time.fromNanoseconds)
    end

  fun sleep (t : Time.time) : unit = ignore (sleepUntilSignal t)
end
