import Array
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
data T = K a b
val r = ref 1
val a = Array.make 1 0
fun id x = x

do println (K 1 [2.5, "s"] == K 1 [2.5, "s"], K 1 2 == K 1 3, (1, 2) == (1, 2, 3), { x = 1 } == { y = 1 })
do println (1 == 1.0, 0 == false, () == [], None == [], "" == (), 'a' == 97, Some 1 == Failure 1)
do println (r == r, r == ref 1, a == a, a == Array.make 1 0, [r] == [r], Array.make 0 0 == Array.make 0 0)
do attempt (fn _ => 1 == id)
do attempt (fn _ => K 1 != None)
do attempt (fn _ => let same = [id] in same == same)
do attempt (fn _ => [1, id] == [2, id])
do attempt (fn _ => { b = id, a = 1 } == { a = 2, b = id })
do attempt (fn _ => { a = id, b = 1 } == { a = id, b = 2 })
do attempt (fn _ => Some id == None)
