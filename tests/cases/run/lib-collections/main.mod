import List
import Map
import Option
import Set
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)

do with Option in (
  let fun both f = (f (Some 2), f None) in
  println (both is_some, both is_none, both (default 0), both (map (fn n => n + 1)), both to_list, get (Some 1));
  println (both (and_then (fn n => Some [n])), both (filter (fn n => n > 2)), both (iter print));
  attempt (fn _ => get None))

do with Map in (
  let m = from_list [("b", 2), ("c", 0), ("a", 1), ("c", 3)] in
  println (to_list m, keys m, values m, size m, is_empty m, is_empty empty, first m, last m, first empty);
  println (find "a" m, find "z" m, get "b" m, member "c" m, member "z" m);
  println (to_list (insert "d" 4 m), to_list (remove "b" m), size (remove "z" m), size m);
  println (to_list (update "a" (fn _ => None) (update "z" (fn old => Some old) m)));
  println (to_list (union (fn a b => (a, b)) m (singleton "a" 9)), values (map (fn v => (print v; -v)) m));
  println (keys (filter (fn _ v => v != 2) m), iter (fn k _ => print k) m);
  println (foldl (fn acc k _ => acc ++ k) "" m, foldr (fn k _ acc => acc ++ k) "" m);
  println (keys (List.foldl (fn m k => insert k () m) (empty_by (fn a b => compare b a)) [1, 3, 2]));
  println (keys (from_list [((1, [true]), 0), ((1, []), 0), ((0, [false]), 0), ((1, [false, true]), 0)]));
  let large = from_list (List.init 300 (fn i => (i * 7 % 300, i))) in
  let odd = List.foldl (fn m k => remove (2 * k) m) large (List.range 0 150) in
  println (keys large == List.range 0 300, keys odd == List.init 150 (fn i => 2 * i + 1));
  attempt (fn _ => get "z" m);
  attempt (fn _ => find 1 m))

do with Set in (
  let (a, b) = (from_list [3, 1, 2, 1], insert 4 (singleton 3)) in
  println (to_list a, size a, is_empty empty, member 2 a, member 4 a, first a, last a, first (empty_by compare));
  println (List.map to_list [union a b, intersection a b, difference a b, remove 2 a, filter (fn n => n < 3) a]);
  println (is_subset a (union a b), is_subset a b, foldl (fn sum n => sum * 10 + n) 0 a, iter print a))
