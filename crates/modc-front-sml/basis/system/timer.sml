signature TIMER =
sig
  type cpu_timer
  type real_timer

  val startCPUTimer : unit -> cpu_timer
  val checkCPUTimes :
    cpu_timer -> {nongc : {usr : Time.time, sys : Time.time}, gc : {usr : Time.time, sys : Time.time}}
  val checkCPUTimer : cpu_timer -> {usr : Time.time, sys : Time.time}
  val checkGCTime : cpu_timer -> Time.time
  val totalCPUTimer : unit -> cpu_timer

  val startRealTimer : unit -> real_timer
  val checkRealTimer : real_timer -> Time.time
  val totalRealTimer : unit -> real_timer
end

(* The collector's time is not told apart from the program's. *)
structure Timer :> TIMER =
struct
  type cpu_timer = {usr : Time.time, sys : Time.time}
  type real_timer = Time.time

  fun totalCPUTimer () : cpu_timer = {usr = Time.zeroTime, sys = Time.zeroTime}
  fun startCPUTimer () : cpu_timer = Times.used ()

  fun checkCPUTimer (start : cpu_timer) : cpu_timer =
    let val {usr, sys} = Times.used () in {usr = Time.- (usr, #usr start), sys = Time.- (sys, #sys start)} end

  fun checkCPUTimes (start : cpu_timer) = {nongc = checkCPUTimer start, gc = totalCPUTimer ()}
  fun checkGCTime (_ : cpu_timer) : Time.time = Time.zeroTime

  val startRealTimer = Time.now
  fun checkRealTimer (start : real_timer) : Time.time = Time.- (Time.now (), start)

  val programStart = Time.now ()
  fun totalRealTimer () : real_timer = programStart
end
