# Constructors whose fields are in sight are compared without the runtime.
# lacks: equal
# lacks: alike
import Lib.Input
data Term = Symbol id | Pair left right | Nothing
fun term n = if n % 3 == 0 then Symbol n else if n % 3 == 1 then Pair n (n + 1) else Nothing
fun count i total = if i == Input.size then total else count (i + 1) (if term i == term (i / 2 * 2) then total + 1 else total)
do println (count 0 0)
