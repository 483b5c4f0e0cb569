# Each use of `map` is analysed apart, and the closures and steps between the stages are all gone.
# lacks: alloc
# lacks: match
import Lib.Input
import Lib.Pull
do Pull.range 0 Input.size
   |> Pull.map (fn x => x * Input.size)
   |> Pull.filter (fn x => x % 3 != 0)
   |> Pull.map (fn x => x + 1)
   |> Pull.fold (fn a b => a + b) 0
   |> println
