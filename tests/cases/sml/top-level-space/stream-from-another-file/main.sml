fun say n = print (Int.toString n ^ "\n")
val () = say (nth (first, 5000000))
val () = say (nth (second, 5000000)) handle Overflow => say (nth (third, 1))
fun main () =
  let fun walk (Cons (n, _), 0) = n | walk (s, k) = walk (rest s, k - 1)
  in say (walk (third, 5000000)) end
val () = main ()
