val a = “text”
val b = ‘c’
val c = 1 – 2
val d = 1 + 2
val naïve = 1
val e = fn x -> x
val f = 1 <> 2
// a comment
val g = (* a comment *) 1
val h x = x
fun i = 1
fun j x => x
val k = if a = 1 then 2 else 3
val l = case a with _ => 1 end
val m = print fn x => x
val n = [1; 2]
do print 1; print 2
let o = 1
val end = 1
fun P x = x
val q = { print 1; 2 }
val r = {}
val s = fun x => x
