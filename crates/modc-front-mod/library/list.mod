# Immutable lists. Callbacks run from the first element to the last, but for `foldr` and `sort`.
#
# Each function has a loop of its own, so that flow analysis does not mix up the lists that they are given.

export length, is_empty, head, tail, last, nth, rev, rev_append, append, concat, range, init, take, drop
export map, mapi, map2, concat_map, filter, filter_map, partition, iter, iteri, foldl, foldr, sum
export exists, all, member, find, assoc, zip, unzip, sort

fun length xs =
  let fun count n xs = case xs of [] => n | _ :: rest => count (n + 1) rest end in
  count 0 xs

fun is_empty xs = case xs of [] => true | _ :: _ => false end
fun head xs = case xs of [] => raise OutOfBounds | x :: _ => x end
fun tail xs = case xs of [] => raise OutOfBounds | _ :: rest => rest end
fun last xs = case xs of [] => raise OutOfBounds | [x] => x | _ :: rest => last rest end
fun nth xs i = case xs of [] => raise OutOfBounds | x :: rest => if @int i == 0 then x else nth rest (i - 1) end

fun rev_append xs ys = case xs of [] => ys | x :: rest => rev_append rest (x :: ys) end

fun rev xs =
  let fun onto done xs = case xs of [] => done | x :: rest => onto (x :: done) rest end in
  onto [] xs

fun append xs ys = case xs of [] => ys | x :: rest => x :: append rest ys end

fun concat lists =
  let fun copy xs lists =
    case xs of
    | x :: rest => x :: copy rest lists
    | [] => case lists of [] => [] | next :: later => copy next later end
    end
  in copy [] lists

fun range from below = if @int from < @int below then from :: range (from + 1) below else []

fun init n f =
  let fun from i = if i < n then f i :: from (i + 1) else [] in
  if @int n < 0 then raise OutOfBounds else from 0

fun take n xs = if @int n <= 0 then [] else case xs of [] => [] | x :: rest => x :: take (n - 1) rest end
fun drop n xs = if @int n <= 0 then xs else case xs of [] => [] | _ :: rest => drop (n - 1) rest end

fun map f xs = case xs of [] => [] | x :: rest => f x :: map f rest end

fun mapi f xs =
  let fun from i xs = case xs of [] => [] | x :: rest => f i x :: from (i + 1) rest end in
  from 0 xs

fun map2 f xs ys = case (xs, ys) of (x :: xs, y :: ys) => f x y :: map2 f xs ys | ([], _) | (_, []) => [] end

fun concat_map f xs =
  let fun copy ys xs =
    case ys of
    | y :: rest => y :: copy rest xs
    | [] => case xs of [] => [] | x :: rest => copy (f x) rest end
    end
  in copy [] xs

fun filter p xs = case xs of [] => [] | x :: rest => if p x then x :: filter p rest else filter p rest end

fun filter_map f xs =
  case xs of
  | [] => []
  | x :: rest => case f x of Some y => y :: filter_map f rest | None => filter_map f rest end
  end

fun partition p xs =
  case xs of
  | [] => ([], [])
  | x :: rest =>
    let keep = p x in
    let (yes, no) = partition p rest in
    if keep then (x :: yes, no) else (yes, x :: no)
  end

fun iter f xs = case xs of [] => () | x :: rest => (f x; iter f rest) end

fun iteri f xs =
  let fun from i xs = case xs of [] => () | x :: rest => (f i x; from (i + 1) rest) end in
  from 0 xs

fun foldl f acc xs = case xs of [] => acc | x :: rest => foldl f (f acc x) rest end
fun foldr f acc xs = case xs of [] => acc | x :: rest => let acc = foldr f acc rest in f x acc end

fun sum xs =
  let fun add total xs = case xs of [] => total | x :: rest => add (total + x) rest end in
  case xs of [] => 0 | x :: rest => add x rest end

fun exists p xs = case xs of [] => false | x :: rest => p x || exists p rest end
fun all p xs = case xs of [] => true | x :: rest => p x && all p rest end
fun member v xs = case xs of [] => false | x :: rest => x == v || member v rest end
fun find p xs = case xs of [] => None | x :: rest => if p x then Some x else find p rest end
fun assoc key pairs = case pairs of [] => None | (k, v) :: rest => if k == key then Some v else assoc key rest end

fun zip xs ys = case (xs, ys) of (x :: xs, y :: ys) => (x, y) :: zip xs ys | ([], _) | (_, []) => [] end
fun unzip pairs = case pairs of [] => ([], []) | (x, y) :: rest => let (xs, ys) = unzip rest in (x :: xs, y :: ys) end

# Takes from `xs` on a tie, which keeps the sort stable.
fun merge less xs ys =
  case xs of
  | [] => ys
  | x :: more_xs =>
    case ys of
    | [] => xs
    | y :: more_ys => if less y x then y :: merge less xs more_ys else x :: merge less more_xs ys
    end
  end

# Sorts the first `n` elements, of which there is at least one. Gives them, and the others.
fun sort_first less n xs =
  if n > 2 then
    let half = @shift_right n 1 in
    let (left, rest) = sort_first less half xs in
    let (right, rest) = sort_first less (n - half) rest in
    (merge less left right, rest)
  else if n == 2 then
    let a :: b :: rest = xs in (if less b a then [b, a] else [a, b], rest)
  else
    let a :: rest = xs in ([a], rest)

fun sort less xs = case xs of [] => [] | _ => let (sorted, _) = sort_first less (length xs) xs in sorted end
