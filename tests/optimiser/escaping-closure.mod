# Unknown code only calls this closure, so it holds its float without a box.
# lacks: alloc box
import Int
import Lib.Input
import Lib.Knot
do let scale = Int.to_float Input.size * 0.5 in Knot.replace (fn n => if scale > 3.0 then n else 0)
do println (Knot.open 3)
