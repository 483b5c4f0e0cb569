structure Itimer = MLton.Itimer
structure Thread = MLton.Thread
structure Signal = MLton.Signal
fun line text = print (text ^ "\n")
val usr1 = Posix.Signal.usr1
fun send () = Posix.Process.kill (Posix.Process.K_PROC (Posix.ProcEnv.getpid ()), usr1)
fun every interval = Itimer.set (Itimer.Real, {value = interval, interval = interval})
fun onTimer handler = (Signal.setHandler (Itimer.signal Itimer.Real, handler); every (Time.fromMilliseconds 2))

val () = line (Bool.toString (Signal.Handler.isDefault (Signal.getHandler usr1)))
val () = Signal.setHandler (usr1, Signal.Handler.simple (fn () => line "handled"))
val () = line (Bool.toString (Signal.Mask.isMember (Signal.handled (), usr1)))
val () = (send (); line "sent")
val () = (Thread.atomically (fn () => (send (); line "atomic")); line "over")
val () = (Signal.Mask.block (Signal.Mask.some [usr1]); send ())
val () = line (Bool.toString (Signal.Mask.isMember (Signal.Mask.getBlocked (), usr1)))
val () = (Signal.suspend Signal.Mask.none; Signal.Mask.setBlocked Signal.Mask.none)
val () = (Signal.setHandler (usr1, Signal.Handler.ignore); send ())
val () = line (Bool.toString (Signal.Handler.isIgnore (Signal.getHandler usr1)))
val () = Signal.setHandler (Posix.Signal.kill, Signal.Handler.ignore) handle OS.SysErr _ => line "refused"

(* A loop that neither allocates nor calls sees what a handler writes. *)
val () =
  let val isDone = ref false
  in onTimer (Signal.Handler.simple (fn () => isDone := true)); while not (!isDone) do (); line "flag" end

(* A blocked call fails, if it is not to be made again. *)
val () = Signal.restart := false
val () = ignore (Posix.IO.readVec (#infd (Posix.IO.pipe ()), 1)) handle OS.SysErr (_, SOME error) => line (OS.errorName error)
val () = Signal.restart := true

(* A handler gives up a thread that would never end. *)
fun forever (x : real) : unit = forever (x + 1.0)
val () =
  line (Thread.switch (fn self =>
    ( onTimer (Signal.Handler.handler (fn _ =>
        (Signal.setHandler (Itimer.signal Itimer.Real, Signal.Handler.ignore); Thread.prepare (self, "timed out"))))
    ; Thread.prepare (Thread.new forever, 0.0) )))

(* Two threads take turns by force, each in the midst of building a list. *)
val waiting : Thread.Runnable.t option ref = ref NONE
val turns = ref 0
(* A last signal may come as the timer stops, and must not leave the other thread running. *)
val isStopping = ref false
fun rotate current = if !isStopping then current else (turns := !turns + 1; valOf (!waiting) before waiting := SOME current)
fun build n = if n = 0 then [] else real n :: build (n - 1)
fun isRight () = Real.== (foldl op + 0.0 (build 100), 5050.0)
val allRight = ref true
fun work isOver = if isOver () then () else (if isRight () then () else allRight := false; work isOver)
val () = waiting := SOME (Thread.prepare (Thread.new work, fn () => false))
val () = (onTimer (Signal.Handler.handler rotate); work (fn () => !turns >= 20); isStopping := true; every Time.zeroTime)
val () = line (Bool.toString (!allRight))
