(* Between the library's int and a program's that has 32 bits. `src/lower/convert.rs` calls these. *)

structure DefaultInt32 =
struct
  val () = Bounds.maxCells := 2147483647

  val toLibrary = _prim "i32_signed_to_int" : int32 -> int
  val wrapForLibrary = toLibrary
  val low = _prim "i32_from_int" : int -> int32

  fun fromLibrary (n : int) : int32 = if n > 2147483647 orelse n < ~2147483648 then raise Overflow else low n
  fun clampFromLibrary (n : int) : int32 =
    if n > 2147483647 then 2147483647 else if n < ~2147483648 then ~2147483648 else low n
end
