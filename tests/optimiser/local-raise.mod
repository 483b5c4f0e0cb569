# A raise that inlining brings under its handler is a jump, and the exception is never built.
# lacks: try
# lacks: alloc
import Lib.Input
data Exit = Found index
fun each n f = let fun loop i = if i < n then (f i; loop (i + 1)) in loop 0
do println (try (each Input.size (fn i => if i > 11 then raise Found i); -1) catch Found i => i end)
