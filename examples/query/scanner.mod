# A cursor over text, with the tokens that JSON and filters share.
import Char
import Int
import List
import String

export start, peek, fail, accept, expect, span, separated, finish, number, string

# `name` says in errors which text it is.
fun start name text = { name, text, at = ref 0 }

# The byte at the cursor, or -1 at the end.
fun current s = if !(s.at) < String.length s.text then String.get s.text !(s.at) else -1

fun advance s = s.at := !(s.at) + 1

fun skip wanted s = if current s >= 0 && wanted (current s) then (advance s; skip wanted s)

# Takes bytes while they are wanted.
fun span wanted s = let from = !(s.at) in (skip wanted s; String.slice s.text from !(s.at))

# The next byte after white space.
fun peek s = (skip Char.is_space s; current s)

fun fail s expected =
  let lines = String.split "\n" (String.slice s.text 0 !(s.at)) in
  let place = [s.name, show (List.length lines), show (String.length (List.last lines) + 1)] in
  raise Failure (String.join ":" place ++ ": expected " ++ expected)

# Takes a word if it comes next, and says whether it did.
fun accept s word =
  peek s == String.get word 0 &&
  let below = min (!(s.at) + String.length word) (String.length s.text) in
  String.slice s.text !(s.at) below == word && (s.at := below; true)

fun expect s word = if not (accept s word) then fail s ("`" ++ word ++ "`")

fun finish s = if peek s >= 0 then fail s "the end"

# Items with commas between them, up to a closing bracket.
fun separated item close s =
  let fun more items =
    let items = item s :: items in
    if accept s "," then more items else (expect s close; List.rev items)
  in if accept s close then [] else more []

fun number s =
  let digits = fn () => if span Char.is_digit s == "" then fail s "a digit" in
  let from = (peek s; !(s.at)) in
  ( if current s == '-' then advance s;
    digits ();
    if current s == '.' then (advance s; digits ());
    if current s == 'e' || current s == 'E' then
      (advance s; if current s == '+' || current s == '-' then advance s; digits ());
    case String.to_float (String.slice s.text from !(s.at)) of Some x => x end )

fun hex_digit s =
  case String.find (String.from_byte (Char.to_lower (max 0 (current s)))) "0123456789abcdef" of
  | Some digit => (advance s; digit)
  | None => fail s "a hexadecimal digit"
  end

fun code_unit s = List.foldl (fn sum _ => sum * 16 + hex_digit s) 0 [1, 2, 3, 4]

# What follows `\u`. A character past 0xffff is written as two such units.
fun code_point s =
  let high = code_unit s in
  if high < 0xd800 || high >= 0xdc00 then high
  else
    let low = (expect s "\\u"; code_unit s) in
    if low < 0xdc00 || low >= 0xe000 then fail s "a surrogate pair"
    else 0x10000 + (high - 0xd800) * 0x400 + low - 0xdc00

fun utf8 code =
  let part = fn shift => 0x80 + Int.shr code shift % 64 in
  String.from_bytes
    (if code < 0x80 then [code]
     else if code < 0x800 then [0xc0 + Int.shr code 6, part 0]
     else if code < 0x10000 then [0xe0 + Int.shr code 12, part 6, part 0]
     else [0xf0 + Int.shr code 18, part 12, part 6, part 0])

val escapes =
  [('"', "\""), ('\\', "\\"), ('/', "/"), ('b', "\x08"), ('f', "\x0c"), ('n', "\n"), ('r', "\r"), ('t', "\t")]

fun escape s =
  case List.assoc (current s) escapes of
  | Some text => (advance s; text)
  | None if current s == 'u' => (advance s; utf8 (code_point s))
  | None => fail s "an escape"
  end

fun string s =
  let fun more pieces =
    let pieces = span (fn c => c != '"' && c != '\\' && c >= ' ') s :: pieces in
    case current s of
    | '"' => (advance s; String.concat (List.rev pieces))
    | '\\' => (advance s; more (escape s :: pieces))
    | _ => fail s "the string's closing quote"
    end
  in (expect s "\""; more [])
