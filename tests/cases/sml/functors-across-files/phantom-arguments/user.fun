functor User (C : CELL) =
struct
  (* Only the cells say what these types are, and the argument's cells forget it. *)
  val wrapped : bool = C.pass (C.byte, 0w200 + 0w100) < 0w100
  fun second r = #y (C.pass (C.point, r))
  fun asByte w = C.pass (C.byte, w)
  datatype 'a named = Named of string * 'a C.cell
  exception Full of string C.cell
end
