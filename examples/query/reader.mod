# Text to JSON.
import Char
import Json
import Scanner

export read, scalar

# A value that has no parts, if one comes next.
fun scalar s =
  let next = Scanner.peek s in
  if next == '"' then Some (Json.Text (Scanner.string s))
  else if next == '-' || Char.is_digit next then Some (Json.Number (Scanner.number s))
  else if Scanner.accept s "null" then Some Json.Null
  else if Scanner.accept s "true" then Some (Json.Bool true)
  else if Scanner.accept s "false" then Some (Json.Bool false)
  else None

fun value s =
  if Scanner.accept s "[" then Json.Items (Scanner.separated value "]" s)
  else if Scanner.accept s "{" then Json.Members (Scanner.separated member "}" s)
  else case scalar s of Some json => json | None => Scanner.fail s "a value" end
and member s = let key = Scanner.string s in (Scanner.expect s ":"; (key, value s))

fun read name text =
  let s = Scanner.start name text in
  let json = value s in
  (Scanner.finish s; json)
