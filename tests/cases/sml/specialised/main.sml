(* What the optimiser makes of types and flows: equality in line, and reals and integers that come from unknown code. *)
fun show bits = print (String.concat (map (fn true => "T" | false => "f") bits) ^ "\n")
fun same (a, b) = a = b
fun table items = show (List.concat (map (fn a => map (fn b => same (a, b)) items) items))

datatype shape = Dot | Line of int | Box of int * string
val cell = ref 0
val big = IntInf.pow (2, 70)
val () = table [(1, 2), (1, 3), (2, 2), (1, 2)]
val () = table [((1, "a"), true), ((1, "b"), true), ((1, "a" ^ ""), false), ((1, str #"a"), true)]
val () = table [Dot, Line 1, Line 2, Box (1, "ab"), Box (1, "a" ^ "b"), Box (1, "abc")]
val () = table [[], [1], [1, 2], [1, 2, 3, 4, 5], [1, 2, 3, 4, 6], List.tabulate (5, fn n => n + 1)]
val () = table [NONE, SOME (cell, 1), SOME (ref 0, 1), SOME (cell, 1)]
val () = table [(1, 0), (big, 0), (big + 1, 0), (big + 1 - 1, 0)]
val () = table [SOME (0w1 : Word64.word), SOME 0wx7FF8000000000000, SOME (0wx7FF8000000000000 + 0w0), NONE]
val () = table [(vector [1], ()), (vector [2], ()), (vector [1], ())]
val () = table [(1, 2, 3, 4, 5, 6, 7), (1, 2, 3, 4, 5, 6, 8), (1, 2, 3, 4, 5, 6, 7)]

fun word "" = 0 | word "a" = 1 | word "ab" = 2 | word "abc" = 3 | word "abd" = 4 | word "b" = 5 | word _ = 6
val () = print (String.concat (map (Int.toString o word) ["", "a", "ab", "abc", "abd", "b", "ba", "abcd", "ac"]) ^ "\n")

(* One copy of `first` serves every type, so its result is narrowed only where it is named. *)
val first = ref (fn _ => raise Empty) : (exn list -> exn) ref
exception Real of real and Whole of int and Again of int * real -> real
val () = first := hd
fun down (n : int, sum : real) : real =
  if n = 0 then sum
  else case !first [Again down, Real 1.0] of Again next => next (n - 1, sum + 0.5) | Real r => r | _ => 0.0
val () = print (Int.toString (round (down (300000, 0.0))) ^ "\n")

fun small (n : IntInf.int) : string = Int.toString (IntInf.toInt n) handle Overflow => "large"
val () = print (String.concatWith " " (map small [1, big, ~5]) ^ "\n")
