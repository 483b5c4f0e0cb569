fun inc n = n + 1
fun step n = inc n
val other = step 1
val chosen = step 100
