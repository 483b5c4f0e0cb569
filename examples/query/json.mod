# JSON values, and their text.
import Float
import List
import String

export Json, kind, order, compact, pretty

# An object's members keep their order. A number is a float.
data Json = Null | Bool truth | Number value | Text bytes | Items list | Members pairs

fun kind json =
  case json of
  | Null => "null"
  | Bool _ => "a boolean"
  | Number _ => "a number"
  | Text _ => "a string"
  | Items _ => "an array"
  | Members _ => "an object"
  end

# -1, 0 or 1. Values of different kinds go in the order of `Json`.
fun order a b =
  case (a, b) of
  | (Number x, Number y) => compare x y
  | (Text x, Text y) => compare x y
  | (Items xs, Items ys) => order_items xs ys
  | (Members xs, Members ys) => order_items (flatten xs) (flatten ys)
  | _ => compare (rank a) (rank b)
  end
and order_items xs ys =
  case (xs, ys) of
  | (x :: xs, y :: ys) => let first = order x y in if first == 0 then order_items xs ys else first
  | _ => compare (List.length xs) (List.length ys)
  end
and flatten pairs =
  pairs |> List.sort (fn (a, _) (b, _) => a < b) |> List.concat_map (fn (key, value) => [Text key, value])
and rank json =
  case json of
  | Null => 0 | Bool false => 1 | Bool true => 2 | Number _ => 3 | Text _ => 4 | Items _ => 5 | Members _ => 6
  end

fun escape byte =
  let digit = fn n => String.slice "0123456789abcdef" n (n + 1) in
  case byte of
  | '"' => "\\\""
  | '\\' => "\\\\"
  | '\n' => "\\n"
  | '\t' => "\\t"
  | _ if byte < ' ' => "\\u00" ++ digit (byte / 16) ++ digit (byte % 16)
  | _ => String.from_byte byte
  end

fun quoted text = "\"" ++ (String.to_bytes text |> List.map escape |> String.concat) ++ "\""

fun number x =
  if not (Float.is_finite x) then "null"
  else if x == Float.floor x && Float.abs x < 1e15 then show (Float.to_int x)
  else show x

# `break depth` is what starts a line at that depth, and `colon` what follows a key.
fun render break colon json =
  let fun value depth json =
    case json of
    | Null => "null"
    | Bool truth => show truth
    | Number x => number x
    | Text text => quoted text
    | Items items => block depth "[" "]" (List.map (value (depth + 1)) items)
    | Members pairs => block depth "{" "}" (List.map (fn (key, v) => quoted key ++ colon ++ value (depth + 1) v) pairs)
    end
  and block depth open close parts =
    if List.is_empty parts then open ++ close
    else String.concat [open, break (depth + 1), String.join ("," ++ break (depth + 1)) parts, break depth, close]
  in value 0 json

fun compact json = render (fn _ => "") ":" json
fun pretty json = render (fn depth => "\n" ++ String.repeat depth "  ") ": " json
