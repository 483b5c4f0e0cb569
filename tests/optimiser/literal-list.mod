# A loop over a list that is made in place is unrolled, and the list is never made.
# lacks: alloc
import Lib.Input
fun sum xs total = case xs of [] => total | x :: rest => sum rest (total + x) end
do println (sum [Input.size, Input.size + 1, 7] 0)
