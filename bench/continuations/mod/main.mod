# Four jobs in continuation-passing style, each repeated in proportion to SIZE.
import List
import String
import Sys
import Rng
import Cont
import Search
import Regex

val default_size = 1000

fun problem_size () =
  case List.map String.to_int (Sys.args ()) of
  | [] => default_size
  | [Some n] => n
  | _ => raise Failure "usage: main [SIZE]"
  end

fun report label numbers = println (String.join " " (label :: List.map show numbers))

fun mix hash n = (hash * 31 + n) % 1000000007

fun repeat times job = List.foldl (fn hash i => mix hash (job i)) 0 (List.range 0 times)

val patterns = with Regex in
  let letter = Range 'a' 'd' in
  [Seq (Star (Alt (word "a") (word "b"))) (word "cd"),
   Seq (word "a") (Seq (Star letter) (word "dde")),
   Seq (Star (Alt (word "ab") (Seq letter (word "c")))) (word "e")]

fun matches rng n = repeat n (fn _ =>
  let text = String.join "" (List.map (fn _ => String.from_byte ('a' + Rng.below rng 5)) (List.range 0 200)) in
  repeat 5 (fn _ => List.foldl (fn sum regex => sum + Regex.count_matches regex text) 0 patterns))

fun safe column distance placed =
  case placed of
  | [] => true
  | other :: rest =>
    other != column && other + distance != column && other - distance != column && safe column (distance + 1) rest
  end

fun queens size row placed =
  if row == size then Search.return placed
  else
    Search.bind (Search.between 0 size) (fn column =>
    Search.bind (Search.guard (safe column 1 placed)) (fn () =>
    queens size (row + 1) (column :: placed)))

# Adds up the prices, but stops with the total so far at the first one that breaks the budget.
fun spend budget prices =
  Cont.run (Cont.callcc (fn stop =>
    Cont.fold (fn total price => if total + price > budget then stop total else Cont.return (total + price)) 0 prices))

fun budgets rng n =
  let prices = List.map (fn _ => Rng.below rng 100) (List.range 0 1000) in
  repeat (n * 10) (fn _ => spend (Rng.below rng 60000) prices)

data Tree = Leaf value | Fork left right

fun build depth seed k =
  if depth == 0 then k (Leaf (seed % 1000))
  else build (depth - 1) (seed * 2) (fn left => build (depth - 1) (seed * 2 + 1) (fn right => k (Fork left right)))

fun map_tree f tree k =
  case tree of
  | Leaf value => k (Leaf (f value))
  | Fork left right => map_tree f left (fn l => map_tree f right (fn r => k (Fork l r)))
  end

fun sum_tree tree k =
  case tree of
  | Leaf value => k value
  | Fork left right => sum_tree left (fn l => sum_tree right (fn r => k (l + r)))
  end

fun trees n = repeat n (fn i =>
  build 12 i (fn tree => map_tree (fn x => x * x + i) tree (fn mapped => sum_tree mapped (fn sum => sum))))

fun main () =
  let n = problem_size () in
  let rng = Rng.make 271 in
  (report "regex" [matches rng n];
   report "queens" [repeat (n / 10) (fn i => Search.count (queens (8 + i % 2) 0 []))];
   report "budgets" [budgets rng n];
   report "trees" [trees n])

do main ()
