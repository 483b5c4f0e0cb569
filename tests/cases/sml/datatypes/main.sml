(* Datatypes, abstype, withtype, replication, local and open. *)
fun say ss = print (String.concatWith " " ss ^ "\n")
datatype 'a rose = Rose of 'a * 'a forest | Lazy of 'a delayed
withtype 'a forest = 'a rose list and 'a delayed = unit -> 'a rose
fun flatten (Rose (x, children)) = x :: List.concat (map flatten (children : 'a forest))
  | flatten (Lazy f) = flatten (f ())
val () = say (flatten (Rose ("a", [Lazy (fn () => Rose ("b", [])), Rose ("c", [])])))

abstype 'a queue = Queue of 'a halves withtype 'a halves = 'a list * 'a list
with
  val empty = Queue ([], [])
  infix 5 +>
  fun (Queue (front, back)) +> x = Queue (front, x :: back)
  fun items (Queue (front, back)) = front @ rev back
  fun sameShape (a : int queue, b) = a = b
end
val Queue = "free"
val () = say (Queue :: Bool.toString (sameShape (empty +> 1, empty +> 1)) :: items (empty +> "x" +> "y"))

structure Colour = struct datatype t = Red | Green | Mix of t * t fun name Red = "red" | name _ = "other" end
datatype colour = datatype Colour.t
datatype truth = datatype bool
datatype cell = datatype ref
datatype items = datatype list
fun count (Mix (a, b)) = count a + count b | count Colour.Red = 1 | count Green = 0
val () = say [Colour.name Red, Int.toString (count (Mix (Red, Colour.Mix (Green, Red)))), Bool.toString (true : truth)]
val () = say (! (ref ["cell"] : string items cell))

datatype t = A | B of int
val first = B 1
fun old (B n) = n | old A = 0
datatype t = B | A of string
val () = say [Int.toString (old first), case A "new" of A s => s | B => "b"]
val () = say [let datatype hidden = H of string fun get (H s) = s in get (H "hidden") end]

datatype wrapper = Wrapper of real
datatype single = Single
datatype layout = Unit of unit | Nested of layout option | Pair of int * int | Whole of pair withtype pair = int * int
fun weigh (Unit ()) = 1 | weigh (Nested NONE) = 2 | weigh (Nested (SOME l)) = 10 * weigh l
  | weigh (Pair p) = op + p | weigh (Whole (a, b)) = a * b
val pair = (3, 4)
val (Wrapper half, Single) = (Wrapper 0.5, Single)
val () = say (Real.toString half :: map (Int.toString o weigh)
  [Unit (), Nested (SOME (Nested NONE)), Pair pair, Whole pair])
val () = say (map (fn NONE => "0" | SOME NONE => "1" | SOME (SOME ()) => "2") [NONE, SOME NONE, SOME (SOME ())])

val x = "outer"
local val x = "hidden" in val y = x end
structure P = struct val x = "p" val z = "pz" structure Q = struct val z = "inner" end end
structure Q = struct val x = "q" end
val () = say [x, y, let open P Q in x ^ z ^ Q.z end]
