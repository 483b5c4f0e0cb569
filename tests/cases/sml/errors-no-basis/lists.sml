fun sum [] = 0
  | sum (first :: rest) = first + sum rest
fun isZero n = n = 0
