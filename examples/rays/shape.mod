# A shape is a function from a ray to `Some` of its nearest hit, or `None`. So a new shape is just a new function.
#
# A ray has an `origin` and a `direction` of length 1. A material is a function from a point to the surface there:
# its `colour`, and the share of light that it reflects as a `mirror`.
import Float
import List
import Vector

export sphere, plane, group, solid, checked

# Nearer hits are the surface that the ray has just left.
val near = 1e-6

fun hit ray distance normal_at material =
  let point = Vector.add ray.origin (Vector.scale distance ray.direction) in
  Some { distance, point, normal = normal_at point, material }

fun sphere centre radius material ray =
  let toward = Vector.sub centre ray.origin in
  let middle = Vector.dot toward ray.direction in
  let square = radius * radius - Vector.dot toward toward + middle * middle in
  if square < 0.0 then None
  else
    let half = Float.sqrt square in
    let distance = if middle - half > near then middle - half else middle + half in
    if distance > near then hit ray distance (fn point => Vector.unit (Vector.sub point centre)) material else None

fun plane through normal material ray =
  let distance = Vector.dot (Vector.sub through ray.origin) normal / Vector.dot ray.direction normal in
  if distance > near && Float.is_finite distance then hit ray distance (fn _ => normal) material else None

fun nearer a b =
  case (a, b) of
  | (Some first, Some second) => if second.distance < first.distance then b else a
  | (None, _) => b
  | _ => a
  end

fun group shapes ray = List.foldl (fn best shape => nearer best (shape ray)) None shapes

fun solid colour mirror _ = { colour, mirror }

# Two materials in squares, seen from above.
fun checked even odd point =
  let half = (Float.floor point.x + Float.floor point.z) / 2.0 in
  if half == Float.floor half then even point else odd point
