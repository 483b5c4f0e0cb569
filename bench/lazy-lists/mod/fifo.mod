# A persistent queue with constant worst-case time: each operation forces one step of a lazy rotation.
import Susp
import Stream
export empty, push, pop

data Fifo = Fifo front back schedule

fun empty () = Fifo (Stream.empty ()) [] (Stream.empty ())

fun rotate front back acc = Susp.delay (fn () =>
  case (Susp.force front, back) of
  | (Stream.Nil, y :: _) => Stream.Cons y acc
  | (Stream.Cons x xs, y :: ys) => Stream.Cons x (rotate xs ys (Stream.cons y acc))
  | (_, []) => raise Failure "unbalanced queue"
  end)

fun step front back schedule =
  case Susp.force schedule of
  | Stream.Cons _ rest => Fifo front back rest
  | Stream.Nil => let rotated = rotate front back (Stream.empty ()) in Fifo rotated [] rotated
  end

fun push x (Fifo front back schedule) = step front (x :: back) schedule

fun pop (Fifo front back schedule) =
  case Susp.force front of
  | Stream.Nil => None
  | Stream.Cons x rest => Some (x, step rest back schedule)
  end
