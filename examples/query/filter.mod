# A filter is a function from one JSON value to a list of them.
import Float
import Int
import Json
import List
import Option
import String

export same, constant, pipe, both, each, index, collect, object, operators, plain, higher

fun refuse action json = raise Failure ("cannot " ++ action ++ " " ++ Json.kind json)

fun same json = [json]
fun constant value _ = [value]
fun pipe first second json = List.concat_map second (first json)
fun both first second json = List.append (first json) (second json)
fun collect filter json = [Json.Items (filter json)]

fun each json =
  case json of
  | Json.Items items => items
  | Json.Members pairs => List.map (fn (_, value) => value) pairs
  | _ => refuse "iterate over" json
  end

# Combines every result of one filter with every result of another.
fun binary combine left right json = List.concat_map (fn a => List.map (combine a) (right json)) (left json)

# A negative index counts from the end. What is not there is null.
val index = binary (fn json key =>
  case (json, key) of
  | (Json.Null, _) => Json.Null
  | (Json.Members pairs, Json.Text name) => Option.default Json.Null (List.assoc name pairs)
  | (Json.Items items, Json.Number x) =>
      try List.nth items (Float.to_int x + if x < 0.0 then List.length items else 0)
      catch OutOfBounds => Json.Null | Overflow => Json.Null end
  | _ => refuse ("look up " ++ Json.compact key ++ " in") json
  end)

# One object for each way to choose a result of every member's filter.
fun object members json =
  let choose = fn (key, filter) rests =>
    List.concat_map (fn v => List.map (fn rest => (key, v) :: rest) rests) (filter json) in
  List.map Json.Members (List.foldr choose [[]] members)

fun truthy json = json != Json.Null && json != Json.Bool false

fun arithmetic operation a b =
  case (a, b) of
  | (Json.Number x, Json.Number y) => Json.Number (operation x y)
  | _ => refuse ("calculate with " ++ Json.kind a ++ " and") b
  end

fun add a b =
  case (a, b) of
  | (Json.Null, _) => b
  | (_, Json.Null) => a
  | (Json.Text x, Json.Text y) => Json.Text (x ++ y)
  | (Json.Items xs, Json.Items ys) => Json.Items (List.append xs ys)
  | _ => arithmetic (fn x y => x + y) a b
  end

fun comparison holds = binary (fn a b => Json.Bool (holds (Json.order a b)))

# From the loosest to the tightest. A word comes before any shorter one that starts it.
val operators = [
  [("or", binary (fn a b => Json.Bool (truthy a || truthy b)))],
  [("and", binary (fn a b => Json.Bool (truthy a && truthy b)))],
  [("==", comparison (fn c => c == 0)), ("!=", comparison (fn c => c != 0)),
   ("<=", comparison (fn c => c <= 0)), ("<", comparison (fn c => c < 0)),
   (">=", comparison (fn c => c >= 0)), (">", comparison (fn c => c > 0))],
  [("+", binary add), ("-", binary (arithmetic (fn x y => x - y)))],
  [("*", binary (arithmetic (fn x y => x * y))), ("/", binary (arithmetic (fn x y => x / y)))]
]

fun length json =
  case json of
  | Json.Null => 0
  | Json.Text text => String.foldl (fn count byte => if byte / 64 == 2 then count else count + 1) 0 text
  | _ => List.length (each json)
  end

fun keys json =
  case json of
  | Json.Members pairs => List.map (fn (key, _) => Json.Text key) pairs
  | _ => refuse "take the keys of" json
  end

# The items, each with its key, in the order of the keys.
fun sorted key json =
  each json |> List.map (fn item => (Json.Items (key item), item)) |> List.sort (fn (a, _) (b, _) => Json.order a b < 0)

fun sort_by key json = [Json.Items (List.map (fn (_, item) => item) (sorted key json))]

fun group_by key json =
  let gather = fn (key, item) groups =>
    case groups of
    | (other, items) :: rest if Json.order key other == 0 => (key, item :: items) :: rest
    | _ => (key, [item]) :: groups
    end in
  [Json.Items (List.foldr gather [] (sorted key json) |> List.map (fn (_, items) => Json.Items items))]

# The filters that have names.
val plain = [
  ("length", fn json => [Json.Number (Int.to_float (length json))]),
  ("keys", collect keys),
  ("add", fn json => [List.foldl add Json.Null (each json)]),
  ("not", fn json => [Json.Bool (not (truthy json))]),
  ("reverse", collect (fn json => List.rev (each json))),
  ("sort", sort_by same)
]

# Those that take another filter, in parentheses.
val higher = [
  ("map", fn filter => collect (pipe each filter)),
  ("select", fn filter json => if List.exists truthy (filter json) then [json] else []),
  ("sort_by", sort_by),
  ("group_by", group_by)
]
