(* The order of evaluation, and what patterns match. *)
fun note text value = (print text; value)
fun line () = print "\n"
val _ = (note "1" 1, [note "2" 2, note "3" 3], {z = note "4" 4, a = note "5" 5}, note "6" 6 + note "7" 7)
val _ = note "f" (fn x => note "b" (fn y => note "c" (x + y))) (note "x" 1) (note "y" 2)
fun curried a b = note "!" (a + b)
val partial = curried (note "p" 1)
val _ = note "h" 1 :: note "t" [partial (note "q" 2)]
val _ = #a {b = note "B" 1, a = note "A" 2}
val a = note "v" 1 and b = note "w" 2
val a = b and b = a
val () = (print (Int.toString (a * 10 + b)); line ())
val cell = ref 1
val (old, (), new) = (!cell, cell := 2, !cell)
val sum = !cell + (cell := 10; !cell)
val ref snapshot = cell
val () = (note "l" cell := note "r" 0; app (print o Int.toString) [old, new, sum, snapshot]; line ())
val _ = (note "a" 1, raise note "b" Div, note "c" 3) handle Div => (0, 0, 0)
val _ = note "1" false andalso note "2" true orelse note "3" true orelse note "4" true
val _ = note "x" 1 before note "y" ()

(* A curried function looks at no argument until it has all. *)
fun strict (SOME x) y = x + y
fun reads (ref x) () = x
val (waiting, reader) = (strict NONE, reads cell)
val () = (cell := 7; print (Int.toString (reader ())); print (Int.toString (waiting 1)) handle Match => print "Match")
val () = let val SOME _ = note "n" NONE in print "bound" end handle Bind => print "Bind"
val () = let val [f] = [] in print (f "poly") end handle Bind => print "Bind"
val () = line ()

datatype shape = Dot | Line of int | Box of {w : int, h : int} | Group of shape list | Cell of shape ref
fun describe (Group []) = "empty"
  | describe (Group [Dot, Line 0]) = "special"
  | describe (Group (whole as Box {w = 1, ...} :: rest)) = Int.toString (length whole + length rest)
  | describe (Group (first :: _)) = "[" ^ describe first ^ "]"
  | describe (Box {w, h = 0}) = "flat" ^ Int.toString w
  | describe (Cell (ref (Line ~1))) = "back"
  | describe (Cell (ref inner)) = "&" ^ describe inner
  | describe _ = "other"
val () = print (String.concatWith " " (map describe [
  Group [], Group [Dot, Line 0], Group [Dot, Line 1], Group [Box {w = 1, h = 2}, Dot], Group [Box {h = 0, w = 2}],
  Cell (ref (Line ~1)), Cell (ref (Group []))] @ map (describe o Cell o ref o Line) [1]) ^ "\n")
fun mixed ("", _, _) = 0 | mixed (_, #"a", true) = 1 | mixed ("ab", _, false) = 2 | mixed (_, #"b", _) = 3 | mixed _ = 4
val () = app (print o Int.toString o mixed)
  [("", #"a", true), ("ab", #"a", true), ("ab", #"b", false), ("a", #"b", false), ("abc", #"a", false)]
val thunks = let val (n, all) = (ref 0, ref [])
             in while !n < 3 do let val i = !n in all := (fn () => i) :: !all; n := i + 1 end; !all end
val () = (app (fn f => print (Int.toString (f ()))) thunks; line ())
