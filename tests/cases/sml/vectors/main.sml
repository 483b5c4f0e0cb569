fun say text = print (text ^ "\n")
fun step n = (print (Int.toString n); n)
val ordered = #[step 1, step 2, step 3]
val () = say ""

structure Ints = Sum (type t = int val zero = 0 val add = op +)
structure Reals = Sum (type t = real val zero = 0.0 val add = op +)
val () = say (String.concatWith " " (map (Int.toString o Ints.sum) [none, #[7], pair 4, ordered]))
val () = say (String.concatWith " " (map (Real.toString o Reals.sum) [none, #[0.5], pair 1.25, #[1.0, 2.0, 0.5]]))

val () = say (Bool.toString (#[1, 2, 3] = Vector.fromList [1, 2, 3] andalso #[] = Vector.tabulate (0, fn n => n)))
val () = say (Bool.toString (#[0w1, 0w2 : Word8.word] = Vector.fromList [0w1, 0w2] andalso #["a"] <> #["b"]))
val () = say (Bool.toString (Vector.sub (nested, 0) = [1] orelse Vector.sub (nested, 1) = ["one"]))

fun area #[(x1 : real, y1), (x2, y2)] = (x2 - x1) * (y2 - y1)
  | area _ = ~1.0
val () = say (Real.toString (area #[(1.0, 1.0), (3.0, 2.5)]) ^ " " ^ Real.toString (area #[]))
val () = say (Real.toString (area (Vector.tabulate (2, fn n => (real n, real n * 2.5)))))

fun classify (#[#[], _], _) = "empty first"
  | classify (#[#[SOME n], #[NONE]], true) = "one " ^ Int.toString n
  | classify (whole as (#[_] | #[_, _, _]), _) = "odd " ^ Int.toString (Vector.length whole)
  | classify _ = "other"
val () = app (say o classify)
  [(#[#[], #[NONE]], false), (#[#[SOME 5], #[NONE]], true), (#[#[SOME 5], #[NONE]], false), (#[#[]], true), (#[], true)]

val #[ref first, _] = #[ref "cell", ref ""]
val () = say first
val () = let val #[_] = ordered in say "matched" end handle Bind => say "Bind"
