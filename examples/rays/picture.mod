# Prints a picture, which is a function from (x, y) to a colour.
import Float
import Int
import List
import String
import Vector

export ppm, text

# Prints each pixel as `encode` has it. Four samples smooth its edges. `aspect` is a pixel's width over its height.
fun scan encode row_end aspect picture width height =
  let step = 2.0 / Int.to_float height in
  let sample = fn column row sum (dx, dy) =>
    let x = (Int.to_float column + dx - Int.to_float width / 2.0) * step * aspect in
    Vector.add sum (Vector.scale 0.25 (picture x (1.0 - (Int.to_float row + dy) * step))) in
  let offsets = [(0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75)] in
  let pixel = fn row column => print (encode (List.foldl (sample column row) (Vector.make 0.0 0.0 0.0) offsets)) in
  List.iter (fn row => (List.iter (pixel row) (List.range 0 width); print row_end)) (List.range 0 height)

# One of so many levels of brightness, spaced as the eye sees them.
fun level levels light = min (levels - 1) (Float.to_int (Float.sqrt light * Int.to_float levels))

# A binary PPM file, which most image viewers open.
fun ppm picture width height =
  ( print ("P6\n" ++ show width ++ " " ++ show height ++ "\n255\n");
    scan (fn { x, y, z } => String.from_bytes (List.map (level 256) [x, y, z])) "" 1.0 picture width height )

val shades = ".,:-=+*#%@"

fun shade colour =
  String.from_byte (String.get shades (level (String.length shades) (Vector.dot colour (Vector.make 0.2 0.7 0.1))))

# Characters, for a dark terminal.
fun text picture width height = scan shade "\n" 0.5 picture width height
