# The procedures that every program starts with.
import Int
import List
import Value

export all

fun folding operation start args = List.foldl operation start args
fun unary operation args = case args of [a] => operation a | _ => Value.fail "expected one argument" args end
fun binary operation args = case args of [a, b] => operation a b | _ => Value.fail "expected two arguments" args end

fun minus args =
  case args of
  | first :: (_ :: _ as rest) => folding (fn a b => a - b) first rest
  | _ => unary (fn a => -a) args
  end

fun pair part =
  unary (fn value => case value of first :: rest => part first rest | _ => Value.fail "not a pair" value end)

val all = [
  ("+", folding (fn a b => a + b) 0),
  ("*", folding (fn a b => a * b) 1),
  ("-", minus),
  ("quotient", binary Int.quot),
  ("modulo", binary (fn a b => a % b)),
  ("=", binary (fn a b => a == b)),
  ("<", binary (fn a b => a < b)),
  (">", binary (fn a b => a > b)),
  ("equal?", binary (fn a b => a == b)),
  ("not", unary (fn value => case value of false => true | _ => false end)),
  ("cons", binary (fn first rest => first :: rest)),
  ("car", pair (fn first _ => first)),
  ("cdr", pair (fn _ rest => rest)),
  ("list", fn args => args),
  ("null?", unary (fn value => case value of [] => true | _ => false end)),
  ("pair?", unary (fn value => case value of _ :: _ => true | _ => false end)),
  ("symbol?", unary (fn value => case value of Value.Symbol _ => true | _ => false end)),
  ("display", unary (fn value => (print (Value.text value); Value.Nothing))),
  ("newline", fn _ => (print "\n"; Value.Nothing)),
  ("error", fn args => Value.fail "error" args)
]
