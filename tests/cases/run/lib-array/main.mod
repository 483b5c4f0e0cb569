import Array
import List
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
fun seen x = (print x; x)

do with Array in (
  let a = init 4 (fn i => seen (i * i)) in
  println (length a, get a 3, set a 0 7, to_list a, to_list (make 2 "x"), length (init 0 seen), to_list (from_list []));
  let b = copy a in
  swap b 0 3;
  println (to_list a, to_list b, to_list (slice a 1 3), to_list (slice a 4 4), to_list (append a (from_list [5, 6])));
  println (to_list (map seen a), to_list (mapi (fn i x => i + x) a), iter print a, iteri (fn i _ => print i) a);
  println (foldl (fn acc x => x :: acc) [] a, foldr (fn x acc => x :: acc) [] a);
  println (exists (fn x => seen x == 1) a, exists (fn x => x < 0) a, all (fn x => x > 0) a, all (fn x => x > 1) a);
  println (blit a 0 a 1 3; to_list a);
  println (blit a 2 a 0 2; to_list a);
  println (fill b 0; to_list b);
  let pairs = from_list (List.zip [2, 1, 2, 1, 0, 2, 1] (List.range 0 7)) in
  println (sort (fn (a, _) (b, _) => a < b) pairs; to_list pairs);
  let floats = init 3 (fn i => if i == 1 then 0.5 else 1.5) in
  println (sort (fn a b => a < b) floats; set floats 2 2.5; to_list floats);
  let mixed = make 2 0.5 in
  println (set mixed 1 "no float"; to_list mixed);
  List.iter attempt [
    fn _ => get a 4, fn _ => get a (-1), fn _ => set a 4 0, fn _ => make (-1) 0, fn _ => init (-1) seen,
    fn _ => make 4611686018427387903 0, fn _ => slice a 3 2, fn _ => blit a 2 b 0 3, fn _ => swap a 0 4,
    fn _ => get [1] 0, fn _ => get a 0.0, fn _ => length "s"])
