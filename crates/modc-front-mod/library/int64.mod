# Integers of 64 bits, whose arithmetic wraps.

import BigInt

val is_int64 = @is_int64
val from_int = @int64_from_integer
val to_big = @int64_to_integer
val add = @int64_add
val sub = @int64_sub
val mul = @int64_mul
val quot = @int64_quot
val rem = @int64_rem
val bit_and = @int64_and
val bit_or = @int64_or
val bit_xor = @int64_xor
val shl = @int64_shift_left
val shr = @int64_shift_right_signed
val shr_unsigned = @int64_shift_right

val min_value = shl (from_int 1) 63
val max_value = shr_unsigned (from_int (-1)) 1

fun neg n = sub (from_int 0) n
fun bit_not n = bit_xor n (from_int (-1))
fun compare a b = if @int64_less a b then -1 else if @int64_less b a then 1 else 0
fun compare_unsigned a b = if @int64_below a b then -1 else if @int64_below b a then 1 else 0
fun to_int n = BigInt.to_int (to_big n)
fun to_big_unsigned n = BigInt.modulo (to_big n) (BigInt.shl 1 64)
fun to_string n = BigInt.to_string (to_big n)
