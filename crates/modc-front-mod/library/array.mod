# Mutable arrays of a fixed length. A bad index or size raises `OutOfBounds`.
#
# An array is always made from one of its real elements, so that an array of floats can be stored flat.

val make = @array_make
val length = @array_length
val get = @array_get
val set = @array_set

fun init n f =
  if @int n > 0 then
    let a = make n (f 0) in
    let fun fill i = if i < n then (set a i (f i); fill (i + 1)) else a in
    fill 1
  else if n == 0 then @array_empty ()
  else raise OutOfBounds

fun from_list xs =
  let fun count n xs = case xs of [] => n | _ :: rest => count (n + 1) rest end in
  case xs of
  | [] => @array_empty ()
  | first :: rest =>
    let a = make (count 1 rest) first in
    let fun fill i xs = case xs of [] => a | x :: rest => (set a i x; fill (i + 1) rest) end in
    fill 1 rest
  end

fun to_list a =
  let fun down i xs = if i < 0 then xs else down (i - 1) (get a i :: xs) in
  down (length a - 1) []

fun slice a from below =
  if @int from < 0 || from > @int below || below > length a then raise OutOfBounds
  else init (below - from) (fn i => get a (from + i))

fun copy a = init (length a) (fn i => get a i)
fun append a b = let n = length a in init (n + length b) (fn i => if i < n then get a i else get b (i - n))
fun map f a = init (length a) (fn i => f (get a i))
fun mapi f a = init (length a) (fn i => let x = get a i in f i x)

fun fill a v =
  let fun from i = if i < length a then (set a i v; from (i + 1)) in
  from 0

fun swap a i j = let x = get a i in (set a i (get a j); set a j x)

fun blit source from target to count =
  let fun up i = if i < count then (set target (to + i) (get source (from + i)); up (i + 1)) in
  let fun down i = if i >= 0 then (set target (to + i) (get source (from + i)); down (i - 1)) in
  if @int count < 0 || @int from < 0 || @int to < 0 || from > length source - count || to > length target - count
  then raise OutOfBounds
  else if to <= from then up 0
  else down (count - 1)

fun iter f a =
  let fun from i = if i < length a then (f (get a i); from (i + 1)) in
  from 0

fun iteri f a =
  let fun from i = if i < length a then (let x = get a i in f i x; from (i + 1)) in
  from 0

fun foldl f acc a =
  let fun from i acc = if i < length a then let x = get a i in from (i + 1) (f acc x) else acc in
  from 0 acc

fun foldr f acc a =
  let fun down i acc = if i < 0 then acc else down (i - 1) (f (get a i) acc) in
  down (length a - 1) acc

fun exists p a =
  let fun from i = i < length a && (p (get a i) || from (i + 1)) in
  from 0

fun all p a =
  let fun from i = i >= length a || p (get a i) && from (i + 1) in
  from 0

# A stable merge sort, in place. `into` sorts a range that both arrays hold, and leaves the result in `target`.
fun sort less a =
  let fun merge source target i middle j below k =
    if k < below then
      if i >= middle || j < below && (let x = get source i in less (get source j) x)
      then (set target k (get source j); merge source target i middle (j + 1) below (k + 1))
      else (set target k (get source i); merge source target (i + 1) middle j below (k + 1))
  in
  let fun into target source from below =
    if below - from > 1 then (
      let middle = @shift_right (from + below) 1 in
      into source target from middle;
      into source target middle below;
      merge source target from middle middle below from)
  in
  into a (copy a) 0 (length a)
