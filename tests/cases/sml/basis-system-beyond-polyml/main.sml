(* Rounding modes, Real32, processes, and what Poly/ML words otherwise. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
val int = Int.toString
val bool = Bool.toString
val exact = Real.fmt StringCvt.EXACT
val single = Real32.fmt StringCvt.EXACT
val modes = [IEEEReal.TO_NEGINF, IEEEReal.TO_POSINF, IEEEReal.TO_ZERO, IEEEReal.TO_NEAREST]

val () =
  line "toString" (map Real.toString [1.0, ~0.0, 100.0, 1000.0, 1200.0, 0.01, 0.001, 123456789012345.0, Real.minPos])
val () = line "scan" (map (option exact o Real.fromString) [".", "~inf", "+Infinity", "NaN", "1e99999999999999999999"])
val () =
  line "special" [exact (Math.pow (~1.0, Real.posInf)), try exact PackRealBig.subArr (Word8Array.array (15, 0w0), 1)]
val () = line "ties" (map (Real.fmt (StringCvt.FIX (SOME 0))) [0.5, 1.5, 2.5, ~0.25]
  @ [int (size (Real.fmt (StringCvt.FIX (SOME 2000)) 1.0))])
val () = app (fn mode =>
  ( IEEEReal.setRoundingMode mode
  ; line "rounded"
    (bool (IEEEReal.getRoundingMode () = mode) :: Real.fmt (StringCvt.FIX (SOME 1)) ~0.25 :: single (1.0 / 3.0) ::
      map exact [1.0 / 10.0, valOf (Real.fromString "~0.1"), Real.fromLargeInt (IntInf.pow (2, 80) + 1)]) )) modes

val () = line "Real32"
  (map single [Real32.maxFinite * 2.0, Real32.minPos, 0.1 + 0.2, Real32.nextAfter (1.0, 0.0), Real32.Math.sqrt 2.0,
  Real32.fromInt 16777217, Real32.*+ (0.1, 10.0, ~1.0), valOf (Real32.fromString "1e~3")])
(* By way of 64 bits, each would round to its neighbour. *)
val () = line "Real32 constants" (map single [7.038531E~26, ~1.00000005960464477539062500001])
val () = line "fromLarge" (List.concat (map (fn mode => map (single o Real32.fromLarge mode) [0.1, ~1E39]) modes))
val () = line "PackReal32" (map (fn x => let val bytes = PackReal32Big.toBytes x
  in LargeWord.toString (PackWord32Big.subVec (bytes, 0)) ^ "=" ^ single (PackReal32Big.fromBytes bytes) end)
    [~1.5, Real32.minPos, Real32.posInf])

val () = line "CommandLine" (bool (CommandLine.name () <> "") :: CommandLine.arguments ())
val () = line "stdIn" [option String.toString (TextIO.inputLine TextIO.stdIn), TextIO.inputAll TextIO.stdIn]
val ended = fn Unix.W_EXITED => "exited" | Unix.W_EXITSTATUS code => Word8.toString code | _ => "signalled"
val shell = Unix.execute ("/bin/sh", ["-c", "read word; echo $word$word; exit 5"])
val (from, to) = Unix.streamsOf shell
val () = line "Unix"
  [(TextIO.output (to, "ab\n"); String.toString (TextIO.inputAll from)), ended (Unix.fromStatus (Unix.reap shell))]
val () = case Posix.Process.fork () of
    NONE => Posix.Process.exit 0w7
  | SOME child => line "fork" [ended (#2 (Posix.Process.waitpid (Posix.Process.W_CHILD child, [])))]

(* At the end come the actions, newest first, and then what an open stream still holds. *)
val late = TextIO.StreamIO.mkOutstream (Posix.IO.mkTextWriter
  {fd = Posix.FileSys.stdout, name = "late", appendMode = false, initBlkMode = true, chunkSize = 99}, IO.BLOCK_BUF)
val () = TextIO.StreamIO.output (late, "flushed\n")
val () = app (fn word => OS.Process.atExit (fn () => (print word; raise Fail "ignored"))) ["second\n", "first\n"]
val () = OS.Process.exit OS.Process.failure
