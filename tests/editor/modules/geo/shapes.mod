export Shape, area, apply

data Shape = Square side | Rect width height

# The area of a shape.
fun area shape = case shape of Square side => side * side | Rect width height => width * height end

fun apply f n = f n
fun hidden n = n
