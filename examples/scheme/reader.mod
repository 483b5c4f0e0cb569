# Text to values: a program is a list of them.
import Char
import List
import String
import Value

export read

data Token = Open | Close | Quote | Dot | Atom value

fun atom word =
  case (word, String.to_int word) of
  | (_, Some integer) => Atom integer
  | ("#t", _) => Atom true
  | ("#f", _) => Atom false
  | (".", _) => Dot
  | _ => Atom (Value.Symbol word)
  end

fun tokens text =
  let size = String.length text in
  let fun until stop at = if at < size && not (stop (String.get text at)) then until stop (at + 1) else at in
  let fun from at =
    if at >= size then []
    else case String.get text at of
    | '(' => Open :: from (at + 1)
    | ')' => Close :: from (at + 1)
    | '\'' => Quote :: from (at + 1)
    | ';' => from (until (fn c => c == '\n') at)
    | '"' =>
        let below = until (fn c => c == '"') (at + 1) in
        if below == size then raise Failure "a string is never closed"
        else Atom (Value.Text (String.slice text (at + 1) below)) :: from (below + 1)
    | c if Char.is_space c => from (at + 1)
    | _ =>
        let below = until (fn c => Char.is_space c || c == '(' || c == ')' || c == ';') at in
        atom (String.slice text at below) :: from below
    end
  in from 0

# Each gives what it read, and the tokens after it.
fun datum tokens =
  case tokens of
  | Atom value :: rest => (value, rest)
  | Quote :: rest => let (value, rest) = datum rest in ([Value.Symbol "quote", value], rest)
  | Open :: rest => tail rest
  | [] => raise Failure "the program ends in the middle of an expression"
  | _ => raise Failure "a `)` or `.` is out of place"
  end
and tail tokens =
  case tokens of
  | Close :: rest => ([], rest)
  | Dot :: rest =>
      case datum rest of
      | (last, Close :: rest) => (last, rest)
      | _ => raise Failure "one value and a `)` must follow a `.`"
      end
  | _ => let (first, rest) = datum tokens in let (others, rest) = tail rest in (first :: others, rest)
  end

fun read text =
  let fun all tokens = if List.is_empty tokens then [] else let (value, rest) = datum tokens in value :: all rest in
  all (tokens text)
