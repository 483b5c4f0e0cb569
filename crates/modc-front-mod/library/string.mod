# Immutable strings of bytes. A bad index raises `OutOfBounds`.

export length, get, slice, join, from_byte, compare, concat, repeat, to_int, to_float, to_bytes, from_bytes
export starts_with, ends_with, find, contains, split, replace, trim, map, to_upper, to_lower, iter, foldl

val length = @string_length
val get = @string_get
val slice = @slice
val join = @join
val from_byte = @from_byte
val compare = @compare_strings

fun concat strings = join "" strings

fun repeat n s =
  let fun copies n done = if n == 0 then done else copies (n - 1) (s :: done) in
  if @int n < 0 then raise OutOfBounds else join "" (copies n [])

# The total is kept negative, since the least integer has no positive twin.
fun to_int s =
  let negative = length s > 0 && get s 0 == '-' in
  let fun digits i total =
    if i == length s then
      if negative then Some total else if total == -4611686018427387904 then None else Some (-total)
    else
      let digit = get s i - '0' in
      if digit < 0 || digit > 9 || total < -461168601842738790 || total == -461168601842738790 && digit > 4 then None
      else digits (i + 1) (total * 10 - digit)
  in
  let first = if negative then 1 else 0 in
  if first == length s then None else digits first 0

fun to_float s = let x = @parse_float s in if x == x || s == "NaN" then Some x else None

fun to_bytes s =
  let fun down i bytes = if i < 0 then bytes else down (i - 1) (get s i :: bytes) in
  down (length s - 1) []

fun from_bytes bytes =
  let fun each bytes = case bytes of [] => [] | byte :: rest => from_byte byte :: each rest end in
  join "" (each bytes)

# Whether `part` stands in `s` at an index that leaves room for it.
fun stands_at s at part =
  let fun from i = i == length part || get s (at + i) == get part i && from (i + 1) in
  from 0

fun starts_with prefix s = length prefix <= length s && stands_at s 0 prefix
fun ends_with suffix s = length suffix <= length s && stands_at s (length s - length suffix) suffix

# The first index from `at` on where `part` stands, or -1.
fun search part s at =
  if at > length s - length part then -1 else if stands_at s at part then at else search part s (at + 1)

fun find part s = let at = search part s 0 in if at < 0 then None else Some at
fun contains part s = search part s 0 >= 0

fun split separator s =
  let fun from start =
    let at = search separator s start in
    if at < 0 then [slice s start (length s)] else slice s start at :: from (at + length separator)
  in
  if length separator == 0 then raise Failure "String.split: the separator is empty" else from 0

fun replace old new s = join new (split old s)

fun trim s =
  let fun is_space i = let byte = get s i in byte == ' ' || byte >= 9 && byte <= 13 in
  let fun first i = if i < length s && is_space i then first (i + 1) else i in
  let from = first 0 in
  let fun last i = if i > from && is_space (i - 1) then last (i - 1) else i in
  slice s from (last (length s))

fun map f s =
  let fun from i = if i < length s then from_byte (f (get s i)) :: from (i + 1) else [] in
  join "" (from 0)

fun to_upper s = map (fn byte => if byte >= 'a' && byte <= 'z' then byte - 32 else byte) s
fun to_lower s = map (fn byte => if byte >= 'A' && byte <= 'Z' then byte + 32 else byte) s

fun iter f s =
  let fun from i = if i < length s then (f (get s i); from (i + 1)) in
  from 0

fun foldl f acc s =
  let fun from i acc = if i < length s then let byte = get s i in from (i + 1) (f acc byte) else acc in
  from 0 acc
