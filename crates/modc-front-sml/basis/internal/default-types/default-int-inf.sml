(* Between the library's int and a program's that has no bounds. *)

structure DefaultIntInf =
struct
  fun fromLibrary (n : int) : intinf = Int.toLarge n
  val clampFromLibrary = fromLibrary
  fun wrapForLibrary (n : intinf) : int = Bits64.lowInt (Bits64.lowBitsOfLarge n)

  val isSmall = _prim "is_int" : intinf -> bool
  fun toLibrary (n : intinf) : int =
    if isSmall n then Int.fromLarge n else if n < 0 then ~4611686018427387904 else 4611686018427387903
end
