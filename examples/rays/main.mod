# Renders three spheres on a checked floor.
import IO
import List
import Picture
import Shape
import String
import Sys
import Trace
import Vector

val v = Vector.make

val floor = Shape.checked (Shape.solid (v 0.8 0.8 0.75) 0.1) (Shape.solid (v 0.1 0.12 0.15) 0.2)

val scene = {
  shape = Shape.group [
    Shape.plane (v 0.0 0.0 0.0) (v 0.0 1.0 0.0) floor,
    Shape.sphere (v 0.0 1.0 0.5) 1.0 (Shape.solid (v 0.7 0.7 0.8) 0.6),
    Shape.sphere (v (-1.9) 0.7 (-0.4)) 0.7 (Shape.solid (v 0.9 0.15 0.1) 0.1),
    Shape.sphere (v 1.7 0.6 (-0.8)) 0.6 (Shape.solid (v 0.95 0.75 0.1) 0.0)
  ],
  lights = [
    { position = v (-4.0) 6.0 (-5.0), colour = v 0.8 0.75 0.7 },
    { position = v 5.0 4.0 (-3.0), colour = v 0.2 0.25 0.35 }
  ],
  sky = fn direction => Vector.mix (max 0.0 direction.y) (v 0.02 0.03 0.08) (v 0.1 0.3 0.9)
}

val camera = Trace.camera (v 0.3 1.8 (-5.5)) (v 0.0 0.8 0.0) 3.2

fun picture x y = Trace.colour scene (camera x y)

do case List.map String.to_int (Sys.args ()) of
   | [] => Picture.text picture 78 22
   | [Some width, Some height] if width > 0 && height > 0 => Picture.ppm picture width height
   | _ => (IO.eprintln "usage: rays [WIDTH HEIGHT > picture.ppm]"; Sys.exit 1)
   end
