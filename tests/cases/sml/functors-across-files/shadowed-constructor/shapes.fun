functor Shapes (type size val unit : size) =
struct
  datatype shape = Dot | Circle of size | Box of size * size
  val samples = [Dot, Circle unit, Box (unit, unit)]
  (* These hide two constructors, which the datatype still has. *)
  datatype other = Box | Circle of string
  exception Dot
end
