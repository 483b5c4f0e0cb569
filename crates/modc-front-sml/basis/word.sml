(*@ default {word} *)
structure Word : WORD =
struct
  type word = word

  val wordSize = 63

  val toIntX = _prim "identity" : word -> int
  val fromInt = _prim "identity" : int -> word
  fun toInt w = if toIntX w < 0 then raise Overflow else toIntX w

  structure Conversions = WordConversions
    (type t = word
     val toLargeX = _prim "i64_from_int" : word -> word64
     fun toLarge w = Bits64.andb (toLargeX w, 0wx7FFFFFFFFFFFFFFF)
     val fromLarge = _prim "i64_signed_to_int" : word64 -> word)
  structure Order = Ordering (type t = word val less = _prim "word_less" : word * word -> bool)
  open Conversions Order

  val andb = _prim "word_and" : word * word -> word
  val orb = _prim "word_or" : word * word -> word
  val xorb = _prim "word_xor" : word * word -> word
  fun notb w = xorb (w, 0wx7FFFFFFFFFFFFFFF)
  val << = _prim "word_shift_left" : word * word -> word
  val >> = _prim "word_shift_right" : word * word -> word
  val ~>> = _prim "word_shift_right_signed" : word * word -> word

  val op + = _prim "word_add" : word * word -> word
  val op - = _prim "word_sub" : word * word -> word
  val op * = _prim "word_mul" : word * word -> word
  val op div = _prim "word_div" : word * word -> word
  val op mod = _prim "word_mod" : word * word -> word
  fun ~ w = 0w0 - w
end

structure Word63 : WORD where type word = word63 = Word
