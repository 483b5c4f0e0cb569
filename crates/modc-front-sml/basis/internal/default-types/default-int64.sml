(* Between the library's int and a program's that has 64 bits. *)

structure DefaultInt64 =
struct
  val wrapForLibrary = _prim "i64_signed_to_int" : int64 -> int
  val fromLibrary = _prim "i64_from_int" : int -> int64
  val clampFromLibrary = fromLibrary
  val less = _prim "i64_less" : int64 * int64 -> bool

  fun toLibrary (n : int64) : int =
    if fromLibrary (wrapForLibrary n) = n then wrapForLibrary n
    else if less (n, 0) then ~4611686018427387904
    else 4611686018427387903
end
