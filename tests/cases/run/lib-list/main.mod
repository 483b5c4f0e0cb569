import List
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
val xs = [3, 1, 2]
fun seen x = (print x; x)

do with List in (
  println (length xs, length [], is_empty [], is_empty xs, head xs, tail xs, last xs, nth xs 1);
  println (rev xs, rev_append xs [0], append xs [4], concat [[1], [], [2, 3]], sum xs, sum [], sum [0.5, 1.0]);
  println (range 2 5, range 5 2, init 3 seen, take 2 xs, take 9 xs, take (-1) xs, drop 2 xs, drop 9 xs);
  println (map seen xs, mapi (fn i x => (i, x)) xs, map2 max xs [2, 2], concat_map (fn x => range 0 (seen x)) xs);
  println (filter (fn x => seen x > 1) xs, partition (fn x => seen x > 1) xs);
  println (filter_map (fn x => if x > 1 then Some (-x) else None) xs);
  println (iter print xs, iteri (fn i x => print (i * x)) xs);
  println (foldl (fn acc x => seen x :: acc) [] xs, foldr (fn x acc => seen x :: acc) [] xs);
  println (exists (fn x => seen x == 1) xs, exists seen [], all (fn x => seen x > 1) xs, all seen []);
  println (member 2 xs, member 5 xs, find (fn x => x < 3) xs, find (fn x => x > 3) xs);
  println (zip xs ["a", "b"], unzip [(1, "a"), (2, "b")], assoc "b" [("a", 1), ("b", 2), ("b", 3)], assoc 1 []);
  println (sort (fn a b => a < b) xs, sort max [], sort max [1]);
  println (sort (fn (a, _) (b, _) => a < b) (zip [2, 1, 2, 1, 0, 2, 1] (range 0 7)));
  println (all (fn n => sort (fn a b => a < b) (init n (fn i => i * 101 % n)) == range 0 n) (range 0 40));
  iter attempt [fn _ => head [], fn _ => tail [], fn _ => last [], fn _ => nth xs 3, fn _ => nth xs (-1)];
  iter attempt [fn _ => init (-1) seen, fn _ => length 1, fn _ => range 0.0 1.0, fn _ => filter (fn x => x) xs])
