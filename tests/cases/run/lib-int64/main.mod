import BigInt
import Int64
import List
import String

fun attempt f = try println (f ()) catch e => println e end
val wrap = Int64.from_int

fun fnv text =
  let basis = wrap (BigInt.add (BigInt.shl 3421674724 32) 2216829733) in
  String.foldl (fn hash byte => Int64.mul (Int64.bit_xor hash (wrap byte)) (wrap 1099511628211)) basis text

do println (fnv "foobar", Int64.to_big_unsigned (fnv "foobar"), Some Int64.min_value, Int64.max_value)
do println (Int64.add Int64.max_value (wrap 1), Int64.neg Int64.min_value, Int64.sub (wrap 3) (wrap 5), Int64.bit_not (wrap 0))
do println (Int64.quot Int64.min_value (wrap (-1)), Int64.rem Int64.min_value (wrap (-1)), Int64.quot (wrap (-7)) (wrap 2))
do println (Int64.rem (wrap (-7)) (wrap 2), Int64.bit_and (wrap 12) (wrap 10), Int64.bit_or (wrap 12) (wrap 10))
do println (Int64.shl (wrap 1) 65, Int64.shr (wrap (-8)) 1, Int64.shr_unsigned (wrap (-8)) 60)
do println (Int64.compare (wrap (-1)) (wrap 1), Int64.compare_unsigned (wrap (-1)) (wrap 1), Int64.compare (wrap 1) (wrap 1))
do println (List.map wrap [BigInt.pow 3 50, BigInt.neg (BigInt.pow 3 50), BigInt.shl 1 64])
do println (Int64.to_int (wrap (-5)) + 1, Int64.to_big Int64.min_value, Int64.to_string Int64.max_value)

# As floats, the first two would be NaN and the next two equal.
val samples = [wrap (-1), wrap (-1), wrap 0, Int64.min_value, 0, 0.0]
do List.iter (fn a => println (List.map (fn b => [[[a]]] == [[[b]]]) samples)) samples
do println (wrap (-1) == wrap (-1), wrap 0 == Int64.min_value, List.map Int64.is_int64 samples)
do List.iter attempt [fn _ => Int64.quot (wrap 1) (wrap 0), fn _ => Int64.add (wrap 1) 1, fn _ => Int64.add 1.0 (wrap 1),
  fn _ => wrap 1.0, fn _ => Int64.to_int Int64.max_value, fn _ => Int64.shl (wrap 1) (wrap 1)]
