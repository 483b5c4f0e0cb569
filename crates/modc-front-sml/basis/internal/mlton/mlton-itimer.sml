structure MLton'Itimer : MLTON_ITIMER =
struct
  datatype t = Prof | Real | Virtual

  val setitimer = _import "setitimer" : C.int * bytes * pointer -> C.int;

  fun signal (timer : t) : PosixSignal.signal =
    case timer of Prof => MLton'Signal.prof | Real => PosixSignal.alrm | Virtual => MLton'Signal.vtalrm

  fun set (timer : t, {interval : Time.time, value : Time.time}) : unit =
    let
      val which : C.int =
        case timer of Prof => _const "ITIMER_PROF" | Real => _const "ITIMER_REAL" | Virtual => _const "ITIMER_VIRTUAL"
      val times = CStruct.new (_size "struct itimerval")
      fun put (time : Time.time, seconds : CStruct.field, microseconds : CStruct.field) : unit =
        ( CStruct.set (times, seconds, Times.toSeconds time)
        ; CStruct.set (times, microseconds, IntInf.toInt (Time.toMicroseconds time mod 1000000)) )
    in
      put (interval, _field "struct itimerval.it_interval.tv_sec", _field "struct itimerval.it_interval.tv_usec");
      put (value, _field "struct itimerval.it_value.tv_sec", _field "struct itimerval.it_value.tv_usec");
      SystemCall.unit (fn () => setitimer (which, times, C.null ()))
    end
end
