(* Equality types, known and polymorphic. *)
fun bools bs = print (implode (map (fn b => if b then #"T" else #"F") bs) ^ "\n")
fun same (a : ''a, b) = a = b
fun both (a, b) = [a = b, not (a <> b), same ([a], [b]), same ({x = SOME a}, {x = SOME b})]
datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
datatype even = Zero | Even of odd and odd = Odd of even | Named of {name : string, code : char}
datatype 'a nest = Flat of 'a | Deep of ('a * 'a) nest
datatype 'a boxed = Boxed of 'a ref
fun one x = Node (Leaf, x, Leaf)
val () = app (bools o both) [(1, 1), (1, ~1)]
val () = app (bools o both) [("ab", "a" ^ "b"), ("ab", "abc"), ("", "")]
val () = app (bools o both) [(one [1], one [1]), (one [1], one []), (one [], Leaf)]
val () = app (bools o both) [(Even (Odd Zero), Even (Odd Zero)), (Even (Named {name = "n", code = #"a"}), Zero)]
val () = app (bools o both) [(Deep (Flat ("a", "b")), Deep (Flat ("a", "b"))), (Deep (Flat ("a", "b")), Flat "a")]
val () = bools (both ((), ()) @ both (0w255 : Word8.word, 0w0 - 0w1) @ both (0wx8000000000000000 : Word64.word, 0w0))
val () = bools (both (Word64.<< (0w1, 0w63), 0wx8000000000000000) @ both (IntInf.pow (2, 70), IntInf.pow (4, 35)))
val () = bools (both (vector [1, 2], vector [1, 2]) @ both (vector [[1]], vector [[1], []]))

(* Cells and arrays are compared by identity, whatever they hold. *)
val (cell, array, none) = (ref 1.0, Array.array (1, fn x => x + 1), Array.fromList [0])
val () = bools (both (cell, cell) @ both (cell, ref 1.0) @ both (Boxed (ref 1), Boxed (ref 1)))
val () = bools (both (array, array) @ both (none, Array.fromList [0]) @ both (ref (), ref ()))
val () = bools (both ((cell, 1), (cell, 1)) @ both ([ref 1], [ref 1]))

fun distinct [] = [] | distinct (x :: rest) = x :: distinct (List.filter (fn y => y <> x) rest)
val () = print (concat (distinct ["a", "b", "a"])
  ^ Int.toString (length (distinct [(1, [2]), (1, [2]), (1, [])])) ^ "\n")
val long = List.tabulate (2000, fn n => n)
val () = bools [long = rev (rev long), long = rev long]

structure Key :> sig eqtype 'a t val make : 'a -> 'a t end = struct type 'a t = 'a list fun make x = [x] end
functor Find (eqtype t val items : t list) = struct fun has x = List.exists (fn y => x = y) items end
structure Found = Find (type t = string Key.t val items = [Key.make "k"])
val () = bools [Found.has (Key.make "k"), Found.has (Key.make "j")]
