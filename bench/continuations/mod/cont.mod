# The continuation monad. A computation takes the function that receives its result.

fun return value = fn k => k value
fun bind m f = fn k => m (fn value => f value k)
fun callcc f = fn k => f (fn value => fn _ => k value) k
fun run m = m (fn value => value)

fun fold f acc xs =
  case xs of
  | [] => return acc
  | x :: rest => bind (f acc x) (fn next => fold f next rest)
  end
