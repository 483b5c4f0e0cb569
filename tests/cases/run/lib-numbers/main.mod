import Float
import Int
import List
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)

do with Int in (
  println (min_value, max_value, to_float (-3), to_string 12, abs (-3), abs 3, List.map sign [-5, 0, 5]);
  println (bit_and 12 10, bit_or 12 10, bit_xor 12 10, bit_not 5, bit_and (-1) max_value);
  println (shl 1 4, shl 1 62, shl 3 62, shl 1 63, shl 1 (-1), shr 16 2, shr (-16) 2, shr (-1) 100, shr 5 64, shr 5 (-1));
  println (List.map2 quot [7, -7, 7, -7, -6] [2, 2, -2, -2, 2], List.map2 rem [7, -7, 7, -7, -6] [2, 2, -2, -2, 2]);
  println (gcd 12 18, gcd (-12) 18, gcd 0 0, pow 2 10, pow (-3) 3, pow 0 0, pow 2 61, pow (-4) 31);
  List.iter attempt [fn _ => abs min_value, fn _ => pow 2 62, fn _ => pow 2 (-1), fn _ => quot 1 0, fn _ => shl 1.0 1])

do with Float in (
  println (pi, epsilon, infinity, nan, from_int 2, to_string 0.5, abs (-1.5), sqrt 6.25, sqrt (-1.0));
  println (List.map to_int [2.9, -2.9, 0.0, -4611686018427387904.0]);
  println (List.map (fn f => (f 2.5, f (-2.5))) [floor, ceil, round]);
  println (List.map (fn f => format 6 (f 0.5)) [sin, cos, tan, asin, acos, atan, exp, log, atan2 1.0, pow 2.0]);
  println (is_nan nan, is_nan infinity, is_finite 1.0, is_finite (-infinity), is_finite nan, format 0 2.75);
  List.iter attempt [
    fn _ => to_int nan, fn _ => to_int infinity, fn _ => to_int 4611686018427387904.0, fn _ => format (-1) 1.0,
    fn _ => sqrt 4])
