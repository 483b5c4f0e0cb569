# Integers of any size. One that fits in 63 bits is an ordinary integer.

export is_integer, add, sub, mul, div, modulo, quot, rem, gcd, neg, abs, sign, compare, pow
export bit_and, bit_or, bit_xor, bit_not, shl, shr, to_int, to_float, to_string, from_string

val is_integer = @is_integer
val add = @integer_add
val sub = @integer_sub
val mul = @integer_mul
val div = @integer_div
val modulo = @integer_mod
val quot = @integer_quot
val rem = @integer_rem
val gcd = @integer_gcd
val compare = @integer_compare
val bit_and = @integer_and
val bit_or = @integer_or
val bit_xor = @integer_xor

fun neg n = sub 0 n
fun sign n = compare n 0
fun abs n = if sign n < 0 then neg n else n
fun bit_not n = sub (-1) n
fun shl n count = if @int count < 0 then raise OutOfBounds else @integer_shift n count
fun shr n count = if @int count < 0 then raise OutOfBounds else @integer_shift n (-count)

fun pow base exponent =
  if @int exponent < 0 then raise OutOfBounds
  else if exponent == 0 then add (mul base 0) 1
  else
    let root = pow base (exponent / 2) in
    if exponent % 2 == 0 then mul root root else mul (mul root root) base

fun to_int n = if is_integer n && not (@is_int n) then raise Overflow else @int n
fun to_string n = @concat (if sign n < 0 then "-" else "") (@integer_digits n 10)
fun to_float n = if @is_int n then @int_to_float n else @parse_float (to_string n)

# Halving the digits leaves the work to a few large multiplications.
fun of_digits s start stop =
  if stop - start == 1 then @string_get s start - '0'
  else
    let middle = (start + stop) / 2 in
    add (mul (of_digits s start middle) (pow 10 (stop - middle))) (of_digits s middle stop)

fun from_string s =
  let stop = @string_length s in
  let start = if stop > 0 && @string_get s 0 == '-' then 1 else 0 in
  let fun are_digits i = i == stop || @string_get s i >= '0' && @string_get s i <= '9' && are_digits (i + 1) in
  if start == stop || not (are_digits start) then None
  else if start == 1 then Some (neg (of_digits s 1 stop))
  else Some (of_digits s 0 stop)
