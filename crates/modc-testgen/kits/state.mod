# A state and error monad over an integer.
data Outcome = Ok value state | Error state

fun return value = fn state => Ok value state
fun fail state = Error state
fun get state = Ok state state
fun put state = fn _ => Ok () state
fun bind m f = fn state => case m state of Ok value next => f value next | Error next => Error next end
fun recover m handler = fn state => case m state of Error next => handler next | ok => ok end
fun map f m = bind m (fn x => return (f x))
fun traverse f xs = case xs of [] => return [] | x :: rest => bind (f x) (fn y => map (fn ys => y :: ys) (traverse f rest)) end
fun repeat n f x = if n <= 0 then return x else bind (f x) (repeat (n - 1) f)
fun results m = case m 3 of Ok value _ => [value] | Error _ => [] end
