(* Each round builds several lists of 200,000 cells, and each list is alive until the next has been built from it. *)
val cells = 200000

fun interleave (x :: xs, y :: ys) = x :: y :: interleave (xs, ys)
  | interleave ([], rest) = rest
  | interleave (rest, []) = rest

fun round (seed, numbers) =
  let
    val scaled = List.map (fn n => (3 * n + seed) mod 1009) numbers
    val (even, odd) = List.partition (fn n => n mod 2 = 0) scaled
  in
    interleave (List.rev even, odd)
  end

fun main () : unit =
  let
    fun loop (0, numbers) = numbers
      | loop (n, numbers) = loop (n - 1, round (n, numbers))
    val numbers = loop (80, List.tabulate (cells, fn n => n))
  in
    print (Int.toString (List.foldl (fn (n, sum) => (31 * sum + n) mod 1000003) 0 numbers) ^ "\n")
  end
