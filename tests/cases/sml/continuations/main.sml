structure Cont = MLton.Cont
fun line text = print (text ^ "\n")
val show = line o String.concatWith " " o map Int.toString

(* Backtracking resumes each continuation once for each choice. *)
val failures : (unit -> unit) list ref = ref []
fun fail () = case !failures of [] => raise Empty | next :: rest => (failures := rest; next (); raise Match)
fun choose [] = fail ()
  | choose (x :: rest) = if Cont.callcc (fn k => (failures := (fn () => Cont.throw (k, false)) :: !failures; true)) then x else choose rest
fun upTo n = List.tabulate (n, fn i => i + 1)
val () =
  let val (a, b, c) = (choose (upTo 13), choose (upTo 13), choose (upTo 13))
  in if a < b andalso a * a + b * b = c * c then show [a, b, c] else (); fail () end
  handle Empty => line "no more"

(* A deep stack with values of every kind in its frames, and handlers far below the part that is restored. *)
val bottom : int Cont.t option ref = ref NONE
exception At of int
fun descend (0, _, _) = (case Cont.callcc (fn k => (bottom := SOME k; 0)) of 0 => 0.0 | 1 => 1.0 | n => raise At n)
  | descend (n, items, x) =
      let
        fun below () = descend (n - 1, [n], x + 0.5)
        val result = if n mod 100 = 0 then below () handle At m => if m = n then real m else raise At m else below ()
      in
        result + real (hd items) + x
      end
val rounds = ref [1, 100, 700, 5]
val () =
  ( line (Real.toString (descend (800, [0], 0.0)) handle At n => "passed " ^ Int.toString n)
  ; MLton.GC.collect ()
  ; case !rounds of [] => () | n :: rest => (rounds := rest; Cont.throw (valOf (!bottom), n)) )

(* A frame with arguments on the stack, and several results, lies across the border of a segment. *)
fun wide (0, a, b, c, d, e, f, g, h, i) = Cont.callcc (fn k => Cont.throw (k, (a + b + c + d + e, real (f + g + h + i))))
  | wide (n, a, b, c, d, e, f, g, h, i) =
      let val (x, y) = wide (n - 1, b, c, d, e, f, g, h, i, a) in (x + a, y + real i) end
val () = let val (x, y) = wide (50, 1, 2, 3, 4, 5, 6, 7, 8, 9) in show [x, round y] end

(* A tail call with fewer arguments moves the last frame of a segment over the start of the next. *)
fun pause () = Cont.callcc (fn k => Cont.throw (k, ()))
fun fails n = (pause (); if n >= 0 then raise At n else 1 + fails (n + 1))
fun few n = if n > 1000 then few (n - 1) + few (n - 2) else (pause (); fails n handle At m => m)
fun many n a b c d e f g h i j k l m =
  if n > 0 then a + many (n - 1) b c d e f g h i j k l m a + (few n handle Div => 0)
  else (pause (); few (a + b + c + d + e + f + g + h + i + j + k + l + m))
val () = show (List.tabulate (12, fn n => many n 1 2 3 4 5 6 7 8 9 10 11 12 n))

(* Top-level declarations run again, and what they had last read is still there. *)
val table = Array.tabulate (100, fn i => [i])
val again : int Cont.t option ref = ref NONE
val index = Cont.callcc (fn k => (again := SOME k; 1))
val found = Array.sub (table, index)
val () = MLton.GC.collect ()
val () = (show found; if index < 3 then Cont.throw (valOf (!again), index + 1) else ())

val () = line (Cont.callcc (fn k => Cont.throw (Cont.prepend (k, Int.toString), 7)))
val () = line (Cont.callcc (fn k => Cont.throw' (k, fn () => raise Div) handle Div => "thrower") handle Div => "catcher")
val () = line (SMLofNJ.Cont.callcc (fn k => SMLofNJ.Cont.throw k (fn s => s ^ "!")) "closure")

(* An isolated function ends the program when it returns. *)
val () = OS.Process.atExit (fn () => line "exit action")
val () = Cont.throw (Cont.isolate line, "isolated") handle _ => line "caught"
val () = line "not reached"
