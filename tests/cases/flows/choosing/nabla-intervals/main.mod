fun count n = if n >= 100 then n else count (n + 1)
val chosen = count 0
