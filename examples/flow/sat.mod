# Solves a formula of four variables by trying both values of each.
fun formula a b c d = (a || not b || not c) && (not b || not c) && (d || b)
fun either f = f true || f false
fun solve p = either (fn a => either (fn b => either (fn c => either (fn d => p a b c d))))

val result = if solve formula then 1 else 0

do println result  # 1
