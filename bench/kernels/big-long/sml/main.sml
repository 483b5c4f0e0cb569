(* Integers of 30 to 3,000 words, built by many steps: sums, products with small numbers, and square roots. *)

fun fibonacci (n : int) : IntInf.int =
  let fun loop (i, a, b) = if i = n then a else loop (i + 1, b, a + b) in loop (0, 0, 1) end

(* The middle of a row of Pascal's triangle. *)
fun binomial (n : int) : IntInf.int =
  let fun loop (k, c) = if k > n then c else loop (k + 1, c * IntInf.fromInt (n + k) div IntInf.fromInt k)
  in loop (1, 1) end

(* By Newton's method, from above. *)
fun root (n : IntInf.int) : IntInf.int =
  let fun loop x = let val y = (x + n div x) div 2 in if y < x then loop y else x end
  in loop (IntInf.<< (1, Word.fromInt (IntInf.log2 n div 2 + 1))) end

fun show (n : IntInf.int) : unit = print (IntInf.toString (n mod 1000000007) ^ "\n")

fun roots (digits : int, count : int) : IntInf.int =
  let val scale = IntInf.pow (100, digits)
  in foldl op + 0 (List.tabulate (count, fn i => root (IntInf.fromInt (i + 2) * scale))) end

fun main () : unit =
  app show [fibonacci 270000, binomial 45000, roots (300, 10000), roots (3000, 400), roots (28000, 12)]
