structure Shape : SHAPE =
struct
  datatype t = Circle of real | Square of real
  fun area (Circle radius) = 3.14 * radius * radius
    | area (Square side) = side * side
end
