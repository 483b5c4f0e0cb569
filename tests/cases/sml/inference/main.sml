(* Polymorphism, scoped type variables, the value restriction and flexible records. *)
fun say s = print (s ^ "\n")
fun id x = x
fun twice f = f o f
val (same, empty) = (fn x => x, [])
val wrapped = {list = [NONE], pair = SOME (id, nil)}
val () = say (id "a" ^ Int.toString (twice twice (fn n => n * 2) (id 1)) ^ same "b" ^ str (same #"c"))
val () = say (concat ("x" :: empty) ^ Int.toString (length (1 :: empty) + length (SOME 1 :: #list wrapped)))
val () = say (valOf (hd (SOME "d" :: #list wrapped)))
val SOME (again, _) = #pair {pair = SOME (fn n => n + 1, ())}
val [unwrapped] = [fn x => x]
val () = say (unwrapped "e" ^ Int.toString (unwrapped (again 1)))
fun evens [] = [] | evens (x :: rest) = x :: odds rest
and odds [] = [] | odds (_ :: rest) = evens rest
val () = say (implode (evens (explode "abcde")) ^ concat (odds ["1", "2", "3", "4"]))
fun pairWith x = let fun pair y = (x, y) in (pair 1, pair "s") end
val () = say (#1 (#1 (pairWith "p")) ^ #2 (#2 (pairWith 2.0)))

fun 'a constant (x : 'a) = let val kept : 'a = x fun get (_ : 'b) : 'a = kept in (get 1; get "") end
fun escape (x : 'a) = let exception Out of 'a in (raise Out x) handle Out y => y end
val () = say (constant "k" ^ escape "e" ^ Int.toString (escape 3))

(* A later use settles the type of what could not be generalized. *)
val cell = ref []
val applied = map id
val () = (cell := ["later"]; say (concat (applied (!cell))))

fun width r = #w r * 2 + (fn {w = _, h} => h) r
fun third (t : int * string * real) = #3 t
val settled = let fun name r = #name r in name {name = "n", age = 3} end
fun both (r as {a, ...}) = a ^ #b (r : {a : string, b : string, c : unit})
val () = say (Int.toString (width {h = 1, w = 2}) ^ Real.toString (third (1, "", 0.5)) ^ settled)
val () = say (both {c = {}, b = "b", a = "a"} ^ concat (map #2 [(1, "x"), (2, "y")]))
val () = say (#1 {1 = "one"} ^ (fn (a, b) => a ^ b) {2 = "2", 1 = "1"} ^ #9 {10 = "ten", 9 = "nine", x = "x"})

type ('a, 'b) arrow = 'a -> 'b
type 'a phantom = int
val length' : ('a list, int) arrow = length
val mixed = (1 : string phantom) + (2 : real phantom)
datatype 'a nest = Flat of 'a | Deep of ('a * 'a) nest
fun top (Flat _) = "flat" | top (Deep (Flat _)) = "one" | top (Deep (Deep _)) = "more"
val () = say (Int.toString (length' [(), ()] + length' [1] + mixed) ^ top (Deep (Flat (1, 2))))
