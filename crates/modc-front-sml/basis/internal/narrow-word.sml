(* A word type of a size below 32 bits that the processor lacks, which is held as the int of the same value. *)

functor NarrowWord (eqtype t val wordSize : int val mask : word val signBit : word) : WORD =
struct
  val wordSize = wordSize

  val widen = _prim "identity" : t -> word
  val unchecked = _prim "identity" : word -> t
  fun narrow (w : word) : t = unchecked (Word.andb (w, mask))
  fun widenSigned (w : t) : word = Word.- (Word.xorb (widen w, signBit), signBit)

  type word = t

  val toInt = _prim "identity" : word -> int
  fun toIntX w = Word.toIntX (widenSigned w)
  fun fromInt n = narrow (Word.fromInt n)

  structure Conversions = WordConversions
    (type t = word
     val toLarge = _prim "i64_from_int" : word -> word64
     fun toLargeX w = Word.toLargeX (widenSigned w)
     fun fromLarge w = narrow (Word.fromLarge w))
  structure Order = Ordering (type t = word val less = _prim "int_less" : word * word -> bool)
  open Conversions Order

  val andb = _prim "word_and" : word * word -> word
  val orb = _prim "word_or" : word * word -> word
  val xorb = _prim "word_xor" : word * word -> word
  fun notb w = xorb (w, unchecked mask)
  fun << (w, count) = narrow (Word.<< (widen w, count))
  val >> = _prim "word_shift_right" : word * Builtin.word -> word
  fun ~>> (w, count) = narrow (Word.~>> (widenSigned w, count))

  fun a + b = narrow (Word.+ (widen a, widen b))
  fun a - b = narrow (Word.- (widen a, widen b))
  fun a * b = narrow (Word.* (widen a, widen b))
  val op div = _prim "word_div" : word * word -> word
  val op mod = _prim "word_mod" : word * word -> word
  fun ~ w = narrow (Word.~ (widen w))
end
