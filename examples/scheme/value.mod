# Scheme's values. Integers, booleans and lists are those of the host; so `[]` is '() and `::` is cons.
import List
import String

export Value, fail, text, items

# A procedure's `code` takes the list of its arguments.
data Value = Symbol name | Text bytes | Procedure code | Nothing

fun text value =
  case value of
  | Symbol name => name
  | Text bytes => bytes
  | Procedure _ => "#<procedure>"
  | Nothing => "#<nothing>"
  | true => "#t"
  | false => "#f"
  | [] => "()"
  | _ :: _ => "(" ++ String.join " " (List.rev (words [] value)) ++ ")"
  | integer => show integer
  end
and words done list =
  case list of
  | [] => done
  | first :: rest => words (text first :: done) rest
  | last => text last :: "." :: done
  end

fun fail message value = raise Failure (message ++ ": " ++ text value)

# Gives a value that must be a proper list.
fun items list =
  let fun check rest = case rest of [] => list | _ :: rest => check rest | _ => fail "not a list" list end in
  check list
