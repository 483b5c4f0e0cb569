# Two calls of one library function each get their own lambda, inlined.
# lacks: closure
# lacks: immediate
import List
import Lib.Input
val xs = List.range 0 Input.size
do println (List.map (fn x => x + 1) xs, List.map (fn x => x * 2) xs)
