# Self-referential streams, a lazy sieve and a lazy queue, each run SIZE times.
import List
import String
import Sys
import Rng
import Susp
import Stream
import Fifo

val default_size = 50

fun problem_size () =
  case List.map String.to_int (Sys.args ()) of
  | [] => default_size
  | [Some n] => n
  | _ => raise Failure "usage: main [SIZE]"
  end

fun report label numbers = println (String.join " " (label :: List.map show numbers))

fun mix hash n = (hash * 31 + n) % 1000000007

fun repeat times job = List.foldl (fn hash i => mix hash (job i)) 0 (List.range 0 times)

fun checksum n s = Stream.fold mix 0 n s

fun hamming () = Stream.fix (fn self =>
  let fun times k = Stream.map (fn x => x * k) self in
  Stream.cons 1 (Stream.merge (times 2) (Stream.merge (times 3) (times 5))))

fun fibonacci first = Stream.fix (fn self =>
  Stream.cons first (Stream.zip_with (fn a b => (a + b) % 1000003) self (Stream.cons 1 self)))

fun sieve s = Susp.delay (fn () =>
  case Susp.force s of
  | Stream.Nil => Stream.Nil
  | Stream.Cons p rest => Stream.Cons p (sieve (Stream.filter (fn x => x % p != 0) rest))
  end)

fun traffic rng steps queue hash =
  if steps == 0 then hash
  else if Rng.below rng 100 < 52 then traffic rng (steps - 1) (Fifo.push steps queue) hash
  else
    case Fifo.pop queue of
    | None => traffic rng (steps - 1) queue hash
    | Some (x, rest) => traffic rng (steps - 1) rest (mix hash x)
    end

fun main () =
  let n = problem_size () in
  let rng = Rng.make 314 in
  (report "hamming" [repeat n (fn i => checksum (8000 + i % 100) (hamming ()))];
   report "fibonacci" [repeat n (fn i => checksum 20000 (fibonacci i))];
   report "primes" [repeat n (fn i => checksum (300 + i % 10) (sieve (Stream.from 2)))];
   report "queue" [repeat n (fn _ => traffic rng 40000 (Fifo.empty ()) 0)])

do main ()
