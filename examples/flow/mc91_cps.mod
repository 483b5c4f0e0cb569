# McCarthy's function in continuation-passing style.
fun mc91 n k = if n > 100 then k (n - 10) else mc91 (n + 11) (fn inner => mc91 inner k)

val result = mc91 42 (fn x => x)

do println result  # 91
