# Ackermann's function in continuation-passing style.
fun ack m n k =
  if m <= 0 then k (n + 1)
  else if n <= 0 then ack (m - 1) 1 k
  else ack m (n - 1) (fn inner => ack (m - 1) inner k)

val result = ack 2 3 (fn x => x)

do println result  # 9
