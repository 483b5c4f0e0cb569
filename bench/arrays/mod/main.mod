# Five array algorithms, each run SIZE times.
import Array
import Float
import Int
import List
import String
import Sys
import Rng
import Loop
import Sorting
import Matrix
import Partition

val default_size = 6

fun problem_size () =
  case List.map String.to_int (Sys.args ()) of
  | [] => default_size
  | [Some n] => n
  | _ => raise Failure "usage: main [SIZE]"
  end

fun report label numbers = println (String.join " " (label :: List.map show numbers))

fun mix hash n = (hash * 31 + n) % 1000000007

fun repeat times job = Loop.fold 0 times 0 (fn hash i => mix hash (job i))

fun ranks rng =
  let numbers = Array.init 50000 (fn _ => Rng.below rng 1000000) in
  let fun less a b = a < b in
  (Sorting.sort less numbers; repeat 20000 (fn _ => Sorting.lower_bound less numbers (Rng.below rng 1000000)))

fun spanning_tree rng =
  let edges = Array.init 30000 (fn i => (Rng.below rng 100000, i % 10000, i * 7919 % 9973)) in
  let sets = Partition.make 10000 in
  (Sorting.sort (fn (a, _, _) (b, _, _) => a < b) edges;
   Loop.fold 0 (Array.length edges) 0 (fn total i =>
     let (weight, a, b) = Array.get edges i in
     if Partition.union sets a b then total + weight else total))

fun count_primes below =
  let composite = Array.make below false in
  let fun strike i step = if i < below then (Array.set composite i true; strike (i + step) step) in
  Loop.fold 2 below 0 (fn count i => if Array.get composite i then count else (strike (i * i) i; count + 1))

fun edit_distance rng =
  let n = 1500 in
  let a = Array.init n (fn _ => Rng.below rng 4) in
  let b = Array.init n (fn _ => Rng.below rng 4) in
  let row = Array.init (n + 1) (fn j => j) in
  (Loop.each 0 n (fn i =>
     let diagonal = ref (Array.get row 0) in
     (Array.set row 0 (i + 1);
      Loop.each 0 n (fn j =>
        let above = Array.get row (j + 1) in
        let replace = !diagonal + (if Array.get a i == Array.get b j then 0 else 1) in
        (Array.set row (j + 1) (min replace (1 + min above (Array.get row j))); diagonal := above))));
   Array.get row n)

fun cube_trace rng =
  let m = Matrix.init 150 (fn _ _ => Int.to_float (Rng.below rng 100) / 8.0) in
  Float.to_int (Matrix.trace (Matrix.multiply m (Matrix.multiply m m)))

fun main () =
  let n = problem_size () in
  let rng = Rng.make 173 in
  (report "ranks" [repeat n (fn _ => ranks rng)];
   report "spanning-tree" [repeat n (fn _ => spanning_tree rng)];
   report "primes" [repeat n (fn i => count_primes (1000000 + i * 100))];
   report "edit-distance" [repeat n (fn _ => edit_distance rng)];
   report "matrices" [repeat n (fn _ => cube_trace rng)])

do main ()
