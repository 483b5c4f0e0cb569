structure Shapes =
struct
  type point = {x : real, y : real, mass : real}
  datatype tree = Body of point | Cell of point * real * tree * tree

  fun centre (Body p) = p
    | centre (Cell (p, _, _, _)) = p

  fun join (width : real, left : tree, right : tree) : tree =
    let
      val (p, q) = (centre left, centre right)
      val mass = #mass p + #mass q
      fun mean (a, b) = (a * #mass p + b * #mass q) / mass
    in
      Cell ({x = mean (#x p, #x q), y = mean (#y p, #y q), mass = mass}, width, left, right)
    end

  fun make (0, x, _) = Body {x = x, y = x * (1.0 - x), mass = 1.0 + x}
    | make (depth, x, width) =
        join (width, make (depth - 1, x, width / 2.0), make (depth - 1, x + width / 2.0, width / 2.0))

  (* A cell that is far away counts as one body. *)
  fun pull (x : real, y : real) (tree : tree) : real =
    let
      val p = centre tree
      val square = (#x p - x) * (#x p - x) + (#y p - y) * (#y p - y) + 0.0001
    in
      case tree of
        Cell (_, width, left, right) =>
          if 400.0 * width * width > square then pull (x, y) left + pull (x, y) right else #mass p / square
      | Body _ => #mass p / square
    end
end
