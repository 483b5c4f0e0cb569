import List
fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
fun digits a b c = a * 100 + b * 10 + c
do println (List.map (digits 1 2) [3, 4], (digits 1) 2 3, (fn f => f 7 8) (digits 6), (fn a => fn b c => a + b + c) 1 2 3)

fun parity limit n =
  let fun even n = n == limit || odd (n - 1) and odd n = n != limit && even (n - 1) and both n = (even n, odd n) in both n
do println (parity 0 7, parity 1 7)

# `val` and `let` do not see themselves, and a closure keeps the binding that it saw.
val show = fn v => "<" ++ show v ++ ">"
do let n = 1 in let get = fn _ => n in let n = n + 1 in println (show (get (), n))
do let not = fn b => b in println (if not true then "hidden" else "built in")

fun many a b c d e f g h i j k l m n o p (q, r) = [a, o, p, q, r]
val waiting = many 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16
do println (waiting (17, 18))
do attempt (fn _ => waiting 17)

fun counter _ = let count = ref 0 in fn _ => (count := !count + 1; !count)
do let (a, b) = (counter (), counter ()) in println [a (), a (), b ()]

do attempt (fn _ => digits 1 2 3 (print "evaluated "; 4))
do attempt (fn _ => 1 (print "first "; 2) (print "never "; 3))
do attempt (fn _ => Some 1 2)
do println (List.map ref [1] |> List.map (fn r => !r), List.map not [true], 1 |> Some, if false then 1)
