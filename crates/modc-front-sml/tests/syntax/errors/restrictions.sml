val {a, a = b} = {1 = 1, 1 = 2}
val c = {01 = 1}
val {..., d} = e
type ('a, 'a) t = {x : int, x : int} and t = int
datatype u = A | nil | it and v = A withtype u = int
datatype 'a w = datatype list
exception E and E and ref
fun f x = x and f y = y and true z = z
fun g x = 1 | h x = 2 | g x y = 3
val rec i = 1 and false = fn x => x
val op = = 1
val j = fn 1.5 => 1 | (a, b) as c => 2
val k = let structure A = B in 1 end
local signature S = T in functor F () = A end
structure A = B and A = C
signature S = sig val x : int and x : int val :: : int eqtype t = int type a and b = int end
infix 10 ++
infix 5 <+
val l = a <+ b :: c
fun a <+ SOME b = 1
fun (SOME a <+ b) c = 1
fun <+ (a, b) = 1
