functor BitFlags (val all : int) : BIT_FLAGS =
struct
  type flags = int

  val union = _prim "word_or" : int * int -> int
  val common = _prim "word_and" : int * int -> int

  val all = all
  val toWord = Bits64.fromInt
  fun fromWord (bits : word64) : flags = common (Bits64.lowInt bits, all)
  fun flags (sets : flags list) : flags = List.foldl union 0 sets
  fun intersect (sets : flags list) : flags = List.foldl common all sets
  fun clear (removed : flags, from : flags) : flags = from - common (removed, from)
  fun allSet (wanted : flags, set : flags) : bool = common (wanted, set) = wanted
  fun anySet (wanted : flags, set : flags) : bool = common (wanted, set) <> 0
end
