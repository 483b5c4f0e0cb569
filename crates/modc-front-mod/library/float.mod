# IEEE doubles.

val pi = 3.141592653589793
val epsilon = 2.220446049250313e-16
val infinity = 1.0 / 0.0
val nan = 0.0 / 0.0

val to_int = @float_to_int
val from_int = @int_to_float
val sqrt = @sqrt
val abs = @float_abs
val floor = @floor
val ceil = @ceil
val round = @round
val sin = @sin
val cos = @cos
val tan = @tan
val asin = @asin
val acos = @acos
val atan = @atan
val atan2 = @atan2
val exp = @exp
val log = @log
val pow = @pow

fun is_nan x = @float x != x
fun is_finite x = abs x <= 1.7976931348623157e308
fun to_string x = show (@float x)
fun format digits x = @format_float x digits
