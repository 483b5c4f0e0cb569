# A saturated call of a known function allocates nothing, even if its later arguments have effects.
# lacks: alloc
# lacks: call *
import Lib.Input
fun walk a b c = if a <= 0 then b - c else walk (a - 1) (walk (a - 7) c b % 100) (walk (a - 9) b c % 100)
do println (walk Input.size 1 2)
