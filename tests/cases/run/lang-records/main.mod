fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
val (x, y) = (1, 2)
val point = { y, x }
val line = { from = point, to = { point with y = 5, x = 4 } }
do println (line.to.x, line, point)
do println { (fn r => r) point with x }
do println { (print "r"; point) with y = (print "y"; 0), x = (print "x"; 9) }
do attempt (fn _ => { point with z = (print "evaluated "; 0) })
do attempt (fn _ => { 1 with x = 1 })
do attempt (fn _ => (1, 2).x)
do println { { a = 1.5, b = 2.5 } with a = "another kind" }

fun ring zero add = { zero, add, double = fn v => add v v }
do println ((ring 0 (fn a b => a + b)).double 4, (ring "" (fn a b => a ++ b)).double "ab")
