# Floats in arrays and records that stay in sight are not boxed, and fields are at fixed offsets.
# lacks: alloc float
# lacks: find_field
import Array
import Float
import Int
import Lib.Input
val points = Array.init Input.size (fn i => { x = Int.to_float i, y = 0.5, id = i })
val lengths = Array.init Input.size (fn i => let p = Array.get points i in p.x * p.x + p.y)
do println (Float.to_int (Array.get lengths 7))
