# A reference that stays local is a variable, and a float in it is not boxed.
# lacks: alloc_mutable
# lacks: store
import Int
import Lib.Input
fun times n f = let fun loop i = if i < n then (f i; loop (i + 1)) in loop 0
do let total = ref 0.0 in (times Input.size (fn i => total := !total + Int.to_float i); println !total)
