(* The Basis Library as far as the evaluator in `src/reference/` needs it. No compiler sees this, so it need not be well
   typed: words and characters are integers, a vector is a list, and an array is a list of cells. *)
datatype bool = true | false
datatype list = nil | ::
datatype option = NONE | SOME
fun same x = x
val ord = same
fun rev items = let fun onto [] done = done | onto (x :: rest) done = onto rest (x :: done) in onto items [] end
fun foldl f total [] = total | foldl f total (x :: rest) = foldl f (f (x, total)) rest
fun map f [] = [] | map f (x :: rest) = f x :: map f rest
structure Word8 = struct fun fromInt n = n mod 256 val toInt = same end
structure Word64 = struct val fromInt = same val toInt = same end
structure Int32 = Word64
structure Vector =
struct
  val fromList = same
  val foldl = foldl
  fun sub (x :: rest, at) = if at = 0 then x else sub (rest, at - 1)
  fun tabulate (n, f) = let fun from i = if i = n then [] else f i :: from (i + 1) in from 0 end
end
structure Array =
struct
  val fromList = map ref
  fun foldl f total cells = Vector.foldl f total (map ! cells)
  fun sub place = ! (Vector.sub place)
  fun update (cells, at, x) = Vector.sub (cells, at) := x
  fun tabulate way = fromList (Vector.tabulate way)
  fun array (n, x) = tabulate (n, fn _ => x)
end
