(* Between the library's word and a program's. Most of the library's are counts of shifts. *)

structure DefaultWord32 =
struct
  val toLibrary = _prim "i32_unsigned_to_int" : word32 -> word
  val wrapForLibrary = toLibrary
  val fromLibrary = _prim "i32_from_int" : word -> word32
  val clampFromLibrary = fromLibrary
end

structure DefaultWord64 =
struct
  val wrapForLibrary = _prim "i64_signed_to_int" : word64 -> word
  val extend = _prim "i64_from_int" : word -> word64

  fun toLibrary (w : word64) : word = if Bits64.isNegative w then 0wx7FFFFFFFFFFFFFFF else wrapForLibrary w
  fun fromLibrary (w : word) : word64 = Bits64.andb (extend w, 0wx7FFFFFFFFFFFFFFF)
  val clampFromLibrary = fromLibrary
end
