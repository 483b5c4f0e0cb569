# Integers of 63 bits.

val min_value = -4611686018427387904
val max_value = 4611686018427387903

val to_float = @int_to_float
val bit_and = @bit_and
val bit_or = @bit_or
val bit_xor = @bit_xor
val shl = @shift_left
val shr = @shift_right

fun bit_not n = bit_xor n (-1)
fun to_string n = show (@int n)
fun abs n = if @int n < 0 then -n else n
fun sign n = if @int n < 0 then -1 else if n > 0 then 1 else 0

# Division toward zero, and its remainder, which has the sign of `a`.
fun quot a b = let q = @int a / b in if q < 0 && a % b != 0 then q + 1 else q
fun rem a b = let r = a % b in if r != 0 && (a < 0) != (b < 0) then r - b else r

fun gcd a b = if @int b == 0 then abs a else gcd b (a % b)

fun pow base exponent =
  let fun raise_to base exponent result =
    let result = if bit_and exponent 1 == 1 then result * base else result in
    if exponent <= 1 then result else raise_to (base * base) (shr exponent 1) result
  in
  if @int exponent < 0 then raise OutOfBounds else raise_to (@int base) exponent 1
