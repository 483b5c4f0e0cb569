(* The argument is shown as it would be written. *)
datatype token = Id of string | Num of real * int * Word8.word | Pos of {line : int, c : char} | Span of real * real | End
datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
exception Bad of
  { at : token list, why : (char option * int option * bool) option, big : IntInf.int, w : word, cell : int ref
  , f : int -> int, inner : exn, long : int list, small : Int16.int * Real32.real, tree : string tree }
fun generative () = let exception Local of char in Local #"z" end
val other = Node (Leaf, #"a", Leaf)
val at = [Id "x\n", Num (~1.5, ~2, 0w200), Pos {line = 1, c = #"q"}, Span (1.0, ~0.25), End]
val () =
  raise Bad { at = at, why = SOME (SOME #"\001", NONE, true), big = IntInf.pow (~7, 41), w = 0w255, cell = ref 1, f = fn x => x
            , inner = generative (), long = List.tabulate (100, fn n => n), small = (~3, 0.5), tree = Node (Leaf, "a", Leaf) }
