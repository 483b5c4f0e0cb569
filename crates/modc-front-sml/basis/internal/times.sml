(* Times as the C library counts them. *)

structure Times =
struct
  structure Lib =
  struct
    val getrusage = _import "getrusage" : C.int * bytes -> C.int;
    val nanosleep = _import "nanosleep" : bytes * bytes -> C.int;
    val utime = _import "utime" : string * bytes -> C.int;
    val utimeByAddress = _import "utime" : string * pointer -> C.int;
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

  (* Sets when a file was last read and written, by default to now. *)
  fun stamp (name : string, NONE : (Time.time * Time.time) option) : unit =
        SystemCall.unit (fn () => Lib.utimeByAddress (SystemCall.text name, C.null ()))
    | stamp (name, SOME (read, written)) =
        let
          val times = CStruct.new (_size "struct utimbuf")
        in
          CStruct.set (times, _field "struct utimbuf.actime", toSeconds read);
          CStruct.set (times, _field "struct utimbuf.modtime", toSeconds written);
          SystemCall.unit (fn () => Lib.utime (SystemCall.text name, times))
        end

  fun sleep (t : Time.time) : unit =
    if Time.<= (t, Time.zeroTime) then ()
    else
      let
        val left = CStruct.new (_size "struct timespec")
      in
        CStruct.set (left, _field "struct timespec.tv_sec", toSeconds t);
        CStruct.set (left, _field "struct timespec.tv_nsec", IntInf.toInt (Time.toNanoseconds t mod 1000000000));
        SystemCall.unit (fn () => Lib.nanosleep (left, left))
      end
end
