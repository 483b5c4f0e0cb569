# Lazy lists. A stream is a suspended Node, so each element is computed at most once.
import Susp

data Node = Nil | Cons head tail

fun empty () = Susp.ready Nil
fun cons head tail = Susp.ready (Cons head tail)
fun from n = Susp.delay (fn () => Cons n (from (n + 1)))

# The stream that `define` makes when given that very stream.
fun fix define =
  let self = ref (empty ()) in
  (self := Susp.delay (fn () => Susp.force (define !self)); !self)

fun map f s = Susp.delay (fn () =>
  case Susp.force s of
  | Nil => Nil
  | Cons x rest => Cons (f x) (map f rest)
  end)

fun filter keep s =
  let fun next s =
    case Susp.force s of
    | Nil => Nil
    | Cons x rest => if keep x then Cons x (filter keep rest) else next rest
    end
  in Susp.delay (fn () => next s)

fun zip_with f s t = Susp.delay (fn () =>
  case (Susp.force s, Susp.force t) of
  | (Cons x xs, Cons y ys) => Cons (f x y) (zip_with f xs ys)
  | _ => Nil
  end)

# The union of two ascending streams of integers.
fun merge s t = Susp.delay (fn () =>
  case (Susp.force s, Susp.force t) of
  | (Nil, node) => node
  | (node, Nil) => node
  | (Cons x xs, Cons y ys) =>
    if x < y then Cons x (merge xs t) else if y < x then Cons y (merge s ys) else Cons x (merge xs ys)
  end)

# Folds over at most the first n elements.
fun fold f acc n s =
  if n == 0 then acc
  else
    case Susp.force s of
    | Nil => acc
    | Cons x rest => fold f (f acc x) (n - 1) rest
    end
