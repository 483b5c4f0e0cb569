(* Checks of indices and lengths. None of them overflows, however wild its arguments. *)

structure Bounds =
struct
  (* The runtime's limit for arrays and strings alike. *)
  val maxLength = 0xFFFFFFFFFF
  (* The most cells of an Array2, which the program's own int must be able to count. *)
  val maxCells = ref maxLength

  (* Whether 0 <= index < length, in one comparison. *)
  val below = _prim "word_less" : int * int -> bool

  fun checkLength (length : int) : unit = if length < 0 orelse length > maxLength then raise Size else ()

  (* Checks that `count` elements from `start` lie within `length`. *)
  fun checkRange (length : int, start : int, count : int) : unit =
    if start < 0 orelse count < 0 orelse count > length - start then raise Subscript else ()

  (* The length of a slice, which reaches to the end unless it has a count. *)
  fun sliceLength (length : int, start : int, count : int option) : int =
    case count of
      SOME count => (checkRange (length, start, count); count)
    | NONE => if start < 0 orelse start > length then raise Subscript else length - start
end
