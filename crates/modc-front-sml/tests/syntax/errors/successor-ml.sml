do print "a"
val a = 1_000 + 0b11
val b = "\U00000041"
val c = fn | A => 1
val d = (1; 2;)
val e = fn (A | B) => 1
val f = {a, b : int}
signature S = sig datatype t = A withtype u = t end
(*) a line
