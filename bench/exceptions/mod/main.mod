# Searches that steer by exceptions, each run SIZE times.
import Array
import List
import String
import Sys
import Rng
import Loop
import Intset
import Change
import Sudoku

val default_size = 200

fun problem_size () =
  case List.map String.to_int (Sys.args ()) of
  | [] => default_size
  | [Some n] => n
  | _ => raise Failure "usage: main [SIZE]"
  end

fun report label numbers = println (String.join " " (label :: List.map show numbers))

fun mix hash n = (hash * 31 + n) % 1000000007

fun repeat times job = List.foldl (fn hash i => mix hash (job i)) 0 (List.range 0 times)

# Rubs out most of a valid board, and solves what is left.
fun puzzle rng =
  let board = Array.init 81 (fn square =>
    let row = square / 9 in
    if Rng.below rng 100 < 36 then (row * 3 + row / 3 + square) % 9 + 1 else 0) in
  if Sudoku.solve board then repeat 81 (fn square => Array.get board square) else 0

fun successors rng =
  let set = ref Intset.empty in
  let hash = ref 0 in
  (Loop.each 0 8000 (fn _ =>
     (set := Intset.add (Rng.below rng 2000) !set;
      hash := mix !hash (try Intset.above (Rng.below rng 2100) !set catch Intset.NotFound => 0 end)));
   !hash)

fun payments rng = repeat 20 (fn _ =>
  try List.length (Change.pay [62, 46, 34, 22, 14] (Rng.below rng 700)) catch Change.Stuck => 0 end)

fun main () =
  let n = problem_size () in
  let rng = Rng.make 141 in
  (report "sudoku" [repeat n (fn _ => puzzle rng)];
   report "successors" [repeat n (fn _ => successors rng)];
   report "payments" [repeat n (fn _ => payments rng)])

do main ()
