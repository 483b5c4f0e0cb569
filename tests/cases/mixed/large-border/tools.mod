fun four x = (x, x, x, x)
fun make n = let large = four (four (four n)) in (1.5, fn x => x + n, large, large)
