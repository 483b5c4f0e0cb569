val a = “hello”
val b = "hello”
val naïve = 1
val c = 2 − 1
val d = fn x -> x
val e == 1
val f = List.map (fun x -> x)
val g = let x = 1 in x end
val h = match x with A -> 1
val i = [1; 2]
val j = -1
val k = if a then b
val l = 1 + if a then 2 else 3
val m = List.map fn x => x
val n x y = 1
val p = foldl (+) 0
val q = case x of A => 1 end
val r = #[1, 2]
val s = point.x . y
val end = 1
type t = A | B
type u = (int, int)
fun v x => x
fun w = 1
fun x 0 = case y of A => 1 | x n = 2
fun y a :: b = 1
// a comment
structure A = sig end
signature S = sig fun f x val y = 1 infix z end
signature T = S where A = B
val z = _import "sin" : real -> real;
val space = 1
val zero​ = 1
