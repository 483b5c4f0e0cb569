# Persistent ordered maps, as weight-balanced trees. Callbacks run in the order of the keys, but for `foldr`.

export empty, empty_by, singleton, from_list, size, is_empty, find, get, member, first, last
export insert, update, remove, union, map, filter, iter, foldl, foldr, to_list, keys, values

data Tree = Leaf | Node size left key value right
data Map = Map order tree

# The default order: `compare`, extended to booleans, and to tuples and lists from left to right.
fun natural a b =
  case (a, b) of
  | ((a1, a2), (b1, b2)) => let c = natural a1 b1 in if c != 0 then c else natural a2 b2
  | ((a1, a2, a3), (b1, b2, b3)) => let c = natural a1 b1 in if c != 0 then c else natural (a2, a3) (b2, b3)
  | (a1 :: a2, b1 :: b2) => let c = natural a1 b1 in if c != 0 then c else natural a2 b2
  | ([], []) | (false, false) | (true, true) => 0
  | ([], _ :: _) | (false, true) => -1
  | (_ :: _, []) | (true, false) => 1
  | _ => if @is_string a && @is_string b then @compare_strings a b else compare a b
  end

fun count tree = case tree of Leaf => 0 | Node n _ _ _ _ => n end
fun node left k v right = Node (count left + count right + 1) left k v right

# Mends a node after one side has gained or lost an entry. Neither side may weigh over three times the other.
fun balance left k v right =
  let l = count left + 1 in
  let r = count right + 1 in
  if r > 3 * l then
    let Node _ inner rk rv outer = right in
    if count inner + 1 < 2 * (count outer + 1) then node (node left k v inner) rk rv outer
    else let Node _ a ik iv b = inner in node (node left k v a) ik iv (node b rk rv outer)
  else if l > 3 * r then
    let Node _ outer lk lv inner = left in
    if count inner + 1 < 2 * (count outer + 1) then node outer lk lv (node inner k v right)
    else let Node _ a ik iv b = inner in node (node outer lk lv a) ik iv (node b k v right)
  else Node (l + r - 1) left k v right

fun empty_by order = Map order Leaf
val empty = Map natural Leaf
fun singleton key value = Map natural (Node 1 Leaf key value Leaf)

fun size (Map _ tree) = count tree
fun is_empty (Map _ tree) = count tree == 0

fun find key (Map order tree) =
  let fun down tree =
    case tree of
    | Leaf => None
    | Node _ left k v right => let c = order key k in if c < 0 then down left else if c > 0 then down right else Some v
    end
  in down tree

fun get key m = case find key m of Some v => v | None => raise Failure ("Map.get: there is no key " ++ show key) end
fun member key m = case find key m of Some _ => true | None => false end

fun leftmost tree =
  case tree of Leaf => None | Node _ Leaf k v _ => Some (k, v) | Node _ left _ _ _ => leftmost left end

fun rightmost tree =
  case tree of Leaf => None | Node _ _ k v Leaf => Some (k, v) | Node _ _ _ _ right => rightmost right end

fun first (Map _ tree) = leftmost tree
fun last (Map _ tree) = rightmost tree

fun insert key value (Map order tree) =
  let fun down tree =
    case tree of
    | Leaf => Node 1 Leaf key value Leaf
    | Node n left k v right =>
      let c = order key k in
      if c < 0 then balance (down left) k v right
      else if c > 0 then balance left k v (down right)
      else Node n left key value right
    end
  in Map order (down tree)

fun without_leftmost (Node _ left k v right) =
  case left of Leaf => right | _ => balance (without_leftmost left) k v right end

fun remove key (Map order tree) =
  let fun down tree =
    case tree of
    | Leaf => Leaf
    | Node _ left k v right =>
      let c = order key k in
      if c < 0 then balance (down left) k v right
      else if c > 0 then balance left k v (down right)
      else case leftmost right of None => left | Some (k, v) => balance left k v (without_leftmost right) end
    end
  in Map order (down tree)

fun update key f m = case f (find key m) of Some value => insert key value m | None => remove key m end

fun foldl f acc (Map _ tree) =
  let fun walk acc tree =
    case tree of Leaf => acc | Node _ left k v right => walk (f (walk acc left) k v) right end
  in walk acc tree

fun foldr f acc (Map _ tree) =
  let fun walk acc tree =
    case tree of Leaf => acc | Node _ left k v right => let acc = walk acc right in walk (f k v acc) left end
  in walk acc tree

fun iter f m = foldl (fn _ k v => (f k v; ())) () m

fun map f (Map order tree) =
  let fun walk tree =
    case tree of Leaf => Leaf | Node n left k v right => Node n (walk left) k (f v) (walk right) end
  in Map order (walk tree)

fun filter p m = foldl (fn kept k v => if p k v then kept else remove k kept) m m

fun union combine a b =
  foldl (fn m k v => insert k (case find k a of Some old => combine old v | None => v end) m) a b

fun from_list pairs =
  let fun add m pairs = case pairs of [] => m | (k, v) :: rest => add (insert k v m) rest end in
  add empty pairs

fun to_list m = foldr (fn k v rest => (k, v) :: rest) [] m
fun keys m = foldr (fn k _ rest => k :: rest) [] m
fun values m = foldr (fn _ v rest => v :: rest) [] m
