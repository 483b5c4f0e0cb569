structure Failing = Catch (type t = string exception E = Fail fun show (text : string) = text)
structure System = Catch (type t = string * OS.syserror option exception E = OS.SysErr fun show (text : string, _) = text)
structure Large = Plain (exception E = Overflow) and Outside = Plain (exception E = Subscript)
structure F = Outer (open StringCvt val format = Real.fmt)
structure Default = Sum (Int) and Wide = Sum (Int64)
structure Least = Sorted (open General type t = int val compare = Int.compare)
fun line (words : string list) : unit = print (String.concatWith " " words ^ "\n")
val big : int = valOf Int.maxInt
val () = line [Failing.run (fn () => raise Fail "failed"), System.run (fn () => raise OS.SysErr ("system", NONE))]
val () = (Failing.throw "thrown" handle Fail text => line [text]; raise Fail "again") handle Failing.Same text => line [text]
val () = line (map Bool.toString [Large.holds (fn () => big + 1), Outside.holds (fn () => List.nth ([1], big))])
val () = line [F.show (StringCvt.FIX (SOME 1)) 2.5, Real.fmt (hd F.makers (SOME 3)) 0.5]
val () = case F.wider (StringCvt.FIX (SOME 4)) of StringCvt.FIX (SOME n) => line [Int.toString n] | _ => ()
val () = line [Default.total [big, 1], Wide.total [big, 1], Int.toString Default.bits, Int.toString (Least.least (big, ~3))]
