# Another exported closure writes this cell, so its call tests for the known closures and then goes indirect.
# has: call *
import Lib.Input
import Lib.Knot
do (println (Knot.open Input.size); Knot.replace (fn _ => 1000); println (Knot.open Input.size))
