# The colour that a ray sees: diffuse light with shadows, highlights and reflections.
import Float
import List
import Vector

export camera, colour

val bounces = 4
val ambient = 0.12

# The ray through (x, y), where the picture's centre is (0, 0) and its top is y = 1.
fun camera origin target zoom =
  let forward = Vector.unit (Vector.sub target origin) in
  let right = Vector.unit (Vector.cross (Vector.make 0.0 1.0 0.0) forward) in
  let up = Vector.cross forward right in
  fn x y =>
    let aside = Vector.add (Vector.scale x right) (Vector.scale y up) in
    { origin, direction = Vector.unit (Vector.add (Vector.scale zoom forward) aside) }

# What one light adds at a hit.
fun lit scene hit surface bounced light =
  let toward = Vector.sub light.position hit.point in
  let direction = Vector.unit toward in
  case scene.shape { origin = hit.point, direction } of
  | Some blocker if blocker.distance < Vector.length toward => Vector.make 0.0 0.0 0.0
  | _ =>
      let diffuse = Vector.scale (max 0.0 (Vector.dot hit.normal direction)) surface.colour in
      let shine = 0.6 * Float.pow (max 0.0 (Vector.dot bounced direction)) 60.0 in
      Vector.mul light.colour (Vector.add diffuse (Vector.make shine shine shine))
  end

fun follow scene depth ray =
  case scene.shape ray of
  | None => scene.sky ray.direction
  | Some hit =>
      let surface = hit.material hit.point in
      let bounced = Vector.reflect hit.normal ray.direction in
      let gather = fn sum light => Vector.add sum (lit scene hit surface bounced light) in
      let own = List.foldl gather (Vector.scale ambient surface.colour) scene.lights in
      if depth == 0 || surface.mirror == 0.0 then own
      else Vector.mix surface.mirror own (follow scene (depth - 1) { origin = hit.point, direction = bounced })
  end

fun colour scene ray = follow scene bounces ray
