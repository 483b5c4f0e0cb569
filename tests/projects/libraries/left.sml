val (hook, _) = _symbol "left_hook" alloc : (unit -> MLton.Pointer.t) * (MLton.Pointer.t -> unit);
val callHook = _import * reentrant : MLton.Pointer.t -> Int64.int -> Int64.int;
val calls = ref 0

val () = print ("left opens with " ^ String.concatWith " " (CommandLine.name () :: CommandLine.arguments ()) ^ "\n")
val () = OS.Process.atExit (fn () => TextIO.output (TextIO.stdOut, "left closes after " ^ Int.toString (!calls) ^ "\n"))

fun bounce (n : Int64.int) =
  let val kept = List.tabulate (5, fn _ => Int64.toString n)
  in
    calls := !calls + 1;
    if n = 0 then (MLton.GC.collect (); 0) else callHook (hook ()) (n - 1) + valOf (Int64.fromString (List.last kept))
  end
val () = _export "left_bounce" : (Int64.int -> Int64.int) -> unit; bounce

fun power n = IntInf.toString (IntInf.pow (2, Int32.toInt n))
val () = _export "left_power" : (Int32.int -> string) -> unit; power
val () = _export "hidden" private : (unit -> unit) -> unit; ignore

fun deep (n : int) : int = deep (n + 1) div 2 + 1
fun misbehave (0 : Int32.int) = raise Fail "on purpose"
  | misbehave 1 = print (Int.toString (deep 0))
  | misbehave _ = ignore (_import * : MLton.Pointer.t -> Int64.int -> Int64.int; (hook ()) 0)
val () = _export "left_misbehave" : (Int32.int -> unit) -> unit; misbehave

fun never () = _export "left_unset" : (unit -> unit) -> unit; ignore
