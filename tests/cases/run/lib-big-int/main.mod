import BigInt
import Int
import List

fun attempt f = try println (f ()) catch e => println e end
fun factorial n = if n == 0 then 1 else BigInt.mul n (factorial (n - 1))

val huge = factorial 30
val low = Int.min_value
val high = Int.max_value

do println (factorial 20, huge, Some (BigInt.neg huge), [BigInt.pow 10 27, BigInt.pow 2 64])
do println (BigInt.add high 1, BigInt.sub low 1, BigInt.mul high high, BigInt.neg low, BigInt.abs low)
do println (BigInt.quot low (-1), BigInt.div low (-1), BigInt.rem low (-1), BigInt.modulo low (-1))

# A result that fits is an ordinary integer again.
do println (BigInt.sub (BigInt.add high 1) 1 == high, BigInt.quot huge (factorial 29) + 1)
do println (huge == factorial 30, huge == factorial 29, (1, huge) == (1, factorial 30), huge == 0, huge == "")
do List.iter (fn a => List.iter (fn b => println (BigInt.div a b, BigInt.modulo a b, BigInt.quot a b, BigInt.rem a b,
  BigInt.gcd a b, BigInt.compare a b, BigInt.bit_and a b, BigInt.bit_or a b, BigInt.bit_xor a b))
  [-37, 12, BigInt.pow 7 25]) [100, -100, huge, BigInt.neg huge]
do println (BigInt.shl 1 61, BigInt.shl 1 62, BigInt.shl (-1) 62, BigInt.shl 3 200, BigInt.shl 0 high)
do println (BigInt.shr huge 70, BigInt.shr (BigInt.neg huge) 70, BigInt.shr (-5) high, BigInt.shr huge high)
do println (BigInt.bit_not huge, BigInt.sign huge, BigInt.to_float huge, BigInt.to_string (BigInt.neg huge))
do println (List.map BigInt.from_string ["0", "-007", "123456789012345678901234567890", "", "-", "1x"])
do println (List.map BigInt.is_integer [1, huge, 1.0, "1", Some huge])
do List.iter attempt [fn _ => BigInt.to_int huge, fn _ => BigInt.to_int "", fn _ => BigInt.add huge "12345678",
  fn _ => BigInt.mul 1.0 2, fn _ => BigInt.div huge 0, fn _ => BigInt.rem 1 0, fn _ => BigInt.shl 1 huge,
  fn _ => BigInt.shl 1 high, fn _ => BigInt.pow 2 (-1), fn _ => huge + 1]
