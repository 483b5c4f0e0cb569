# Text to a filter. There is no syntax tree: the parser puts closures together as it goes.
import Char
import Filter
import Json
import List
import Reader
import Scanner

export compile

fun is_word c = Char.is_alphanumeric c || c == '_'
fun field source name = Filter.index source (Filter.constant (Json.Text name))

# Operands with any of these operators between them, grouped from the left.
fun chain operators operand s =
  let fun more left =
    case List.find (fn (word, _) => Scanner.accept s word) operators of
    | Some (_, combine) => more (combine left (operand s))
    | None => left
    end
  in more (operand s)

fun pipeline s = chain [("|", Filter.pipe)] (chain [(",", Filter.both)] expression) s
and expression s = List.foldr chain (fn s => suffixes s (term s)) Filter.operators s
and closed close s = let filter = pipeline s in (Scanner.expect s close; filter)
and term s =
  if Scanner.accept s "." then after_dot s Filter.same
  else if Scanner.accept s "(" then closed ")" s
  else if Scanner.accept s "[" then
    (if Scanner.accept s "]" then Filter.constant (Json.Items []) else Filter.collect (closed "]" s))
  else if Scanner.accept s "{" then Filter.object (Scanner.separated member "}" s)
  else case Reader.scalar s of Some json => Filter.constant json | None => named s end
and after_dot s source = case Scanner.span is_word s of "" => source | name => field source name end
and suffixes s source =
  if Scanner.accept s "." then suffixes s (after_dot s source)
  else if not (Scanner.accept s "[") then source
  else if Scanner.accept s "]" then suffixes s (Filter.pipe source Filter.each)
  else suffixes s (Filter.index source (closed "]" s))
and member s =
  let key = if Scanner.peek s == '"' then Scanner.string s else Scanner.span is_word s in
  (key, if Scanner.accept s ":" then chain [("|", Filter.pipe)] expression s else field Filter.same key)
and named s =
  let name = Scanner.span is_word s in
  case (List.assoc name Filter.plain, List.assoc name Filter.higher) of
  | (Some filter, _) => filter
  | (_, Some make) => (Scanner.expect s "("; make (closed ")" s))
  | _ => Scanner.fail s (if name == "" then "a filter" else "a known filter, not `" ++ name ++ "`")
  end

fun compile text =
  let s = Scanner.start "filter" text in
  let filter = pipeline s in
  (Scanner.finish s; filter)
