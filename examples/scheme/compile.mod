# Turns an expression into a closure, once, so that running it looks at no syntax and no names.
#
# A `scope` is the list of local names, innermost first. The closure takes an `env`: the list of their cells, in the
# same order. Scheme's tail calls are tail calls here, so its loops run in constant space.
import Builtins
import List
import Map
import Value

export run

val globals =
  ref (Builtins.all |> List.map (fn (name, code) => (name, ref (Some (Value.Procedure code)))) |> Map.from_list)

# A global's cell is empty until it is defined.
fun global name =
  case Map.find name !globals of
  | Some cell => cell
  | None => let cell = ref None in (globals := Map.insert name cell !globals; cell)
  end

fun position name scope =
  let fun from at rest =
    case rest of [] => None | first :: rest => if first == name then Some at else from (at + 1) rest end in
  from 0 scope

fun name_of form = case form of Value.Symbol name => name | _ => Value.fail "not a name" form end
fun defined name cell = case !cell of Some value => value | None => raise Failure ("not defined: " ++ name) end

fun reader scope name =
  case position name scope of
  | Some at => fn env => !(List.nth env at)
  | None => let cell = global name in fn _ => defined name cell
  end

fun writer scope name =
  case position name scope of
  | Some at => fn env value => List.nth env at := value
  | None => let cell = global name in fn _ value => cell := Some value
  end

# The names of parameters, in a scope's order. A name in place of the list's end takes the remaining arguments.
fun names params = case params of [] => [] | first :: rest => name_of first :: names rest | last => [name_of last] end

fun bind params args env =
  case (params, args) of
  | ([], []) => env
  | (_ :: params, arg :: args) => ref arg :: bind params args env
  | (Value.Symbol _, _) => ref args :: env
  | _ => raise Failure "a procedure is given the wrong number of arguments"
  end

# The name that a form defines, if any.
fun definition form =
  case form of
  | Value.Symbol "define" :: (name :: _) :: _ => Some (name_of name)
  | Value.Symbol "define" :: name :: _ => Some (name_of name)
  | _ => None
  end

fun expression scope form =
  case form of
  | Value.Symbol name => reader scope name
  | Value.Symbol keyword :: rest if position keyword scope == None => special scope keyword (Value.items rest)
  | operator :: operands => call scope operator (Value.items operands)
  | constant => fn _ => constant
  end

and special scope keyword parts =
  case (keyword, parts) of
  | ("quote", [value]) => fn _ => value
  | ("if", [test, yes]) => special scope "if" [test, yes, Value.Nothing]
  | ("if", [test, yes, no]) => choice (expression scope test) (expression scope yes) (expression scope no)
  | ("cond", []) => fn _ => Value.Nothing
  | ("cond", [Value.Symbol "else" :: forms]) => sequence scope forms
  | ("cond", (test :: forms) :: rest) =>
      choice (expression scope test) (sequence scope forms) (special scope "cond" rest)
  | ("and", []) => fn _ => true
  | ("and", [last]) => expression scope last
  | ("and", first :: rest) => choice (expression scope first) (special scope "and" rest) (fn _ => false)
  | ("or", []) => fn _ => false
  | ("or", [last]) => expression scope last
  | ("or", first :: rest) =>
      let (first, rest) = (expression scope first, special scope "or" rest) in
      fn env => case first env of false => rest env | value => value end
  | ("begin", forms) => sequence scope forms
  | ("lambda", params :: forms) =>
      let run = body (List.append (names params) scope) forms in
      fn env => Value.Procedure (fn args => run (bind params args env))
  | ("let", bindings :: forms) =>
      let split = fn binding =>
        case binding of [name, value] => (name, value) | _ => Value.fail "bad binding" binding end in
      let (params, values) = List.unzip (List.map split (Value.items bindings)) in
      call scope (Value.Symbol "lambda" :: params :: forms) values
  | ("define", (name :: params) :: forms) => assignment scope name (special scope "lambda" (params :: forms))
  | ("define", [name, value]) => assignment scope name (expression scope value)
  | ("set!", [name, value]) => assignment scope name (expression scope value)
  | _ if List.member keyword ["quote", "if", "cond", "lambda", "let", "define", "set!"] =>
      Value.fail "bad syntax" (Value.Symbol keyword :: parts)
  | _ => call scope (Value.Symbol keyword) parts
  end

and choice test yes no = fn env => case test env of false => no env | _ => yes env end

and assignment scope name value =
  let write = writer scope (name_of name) in
  fn env => (write env (value env); Value.Nothing)

and call scope operator operands =
  let (operator, operands) = (expression scope operator, List.map (expression scope) operands) in
  fn env =>
    case operator env of
    | Value.Procedure code => code (List.map (fn operand => operand env) operands)
    | other => Value.fail "not a procedure" other
    end

and sequence scope forms =
  case Value.items forms of
  | [] => fn _ => Value.Nothing
  | [last] => expression scope last
  | first :: rest =>
      let (first, rest) = (expression scope first, sequence scope rest) in
      fn env => (first env; rest env)
  end

# A procedure's body, whose definitions are local and see each other.
and body scope forms =
  let locals = List.filter_map definition forms in
  let run = sequence (List.append locals scope) forms in
  fn env => run (List.foldl (fn env _ => ref Value.Nothing :: env) env locals)

# Evaluates a top-level form.
fun run form = expression [] form []
