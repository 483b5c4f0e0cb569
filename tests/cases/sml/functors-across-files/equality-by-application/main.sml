structure Counted = Count (type t = Words.wrapped val items = map Words.both [0w1, 0wxFFFFFFFFFFFFFFFF, 0w1])
structure Sealed :> sig eqtype tree val single : string -> tree end = Strings
val cell = ref 1.5
fun show (truths : bool list) : unit = print (String.concatWith " " (map Bool.toString truths) ^ "\n")
val () = show [Strings.single ("a" ^ "b") = Strings.single "ab", Sealed.single "a" = Sealed.single "b"]
val () = show [Strings.Tagged ([1], "a") = Strings.Tagged ([1], "a"), Words.both 0w1 = Words.Nothing]
val () = show [Cells.same (cell, cell), Cells.same (cell, ref 1.5)]
val () = print (Int.toString (Counted.occurrences (Words.both 0w1)) ^ "\n")
val () = case Reals.single 2.5 of Reals.Node (_, x, _) => print (Real.toString x ^ "\n") | Reals.Leaf => ()
