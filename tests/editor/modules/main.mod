import Geo.Shapes
import List

fun total shapes = List.foldl (fn sum shape => sum + Shapes.area shape) 0 shapes

val config = { scale = 2, shift = 1 }
val area = total [Shapes.Square 2, Shapes.Rect 1 config.scale]
do println (Shapes.apply (fn n => n + area) 1 + Shapes.apply (fn n => n) 2)
