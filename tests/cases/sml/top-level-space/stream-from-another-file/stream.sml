datatype stream = Cons of int * cell ref and cell = Later of unit -> stream | Now of stream
fun from n = Cons (n, ref (Later (fn () => from (n + 1))))
fun rest (Cons (_, r)) = case !r of Now s => s | Later f => let val s = f () in r := Now s; s end
fun nth (Cons (n, _), 0) = n
  | nth (s, k) = nth (rest s, k - 1)
val first = from 0
val second = from 0
val third = from 0
