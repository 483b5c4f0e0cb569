# The loop's own test makes its bounds check and its overflow check redundant.
# lacks: OutOfBounds
# lacks: checked_add
import Array
val table = Array.make 50 1
fun fill i = if i < Array.length table then (Array.set table i i; fill (i + 1))
do (fill 0; println (Array.get table 49))
