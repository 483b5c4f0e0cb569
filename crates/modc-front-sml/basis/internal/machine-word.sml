(* A word type that the processor has. *)

functor MachineWord (eqtype t val wordSize : int) : WORD =
struct
  val wordSize = wordSize

  val toLarge = _prim "machine_bits_i64" : t -> word64
  val toLargeX = _prim "machine_number_i64" : t -> word64
  val fromLarge = _prim "machine_bits_machine" : word64 -> t
  val fromInt = _prim "machine_from_int" : int -> t

  fun toInt (w : t) : int =
    if wordSize < 64 then Bits64.lowInt (toLarge w) else Bits64.unsignedToInt (toLarge w)
  fun toIntX (w : t) : int =
    if wordSize < 64 then Bits64.lowInt (toLargeX w) else Bits64.signedToInt (toLargeX w)

  val andb = _prim "machine_and" : t * t -> t
  val orb = _prim "machine_or" : t * t -> t
  val xorb = _prim "machine_xor" : t * t -> t
  fun notb (w : t) : t = xorb (w, fromInt ~1)

  (* The processor takes a count modulo the size. *)
  val left = _prim "machine_shift_left" : t * t -> t
  val right = _prim "machine_shift_right" : t * t -> t
  val rightSigned = _prim "machine_shift_right_signed" : t * t -> t
  val isWithin = _prim "word_less" : word * int -> bool
  val fromCount = _prim "machine_from_int" : word -> t

  fun << (w : t, count : word) : t = if isWithin (count, wordSize) then left (w, fromCount count) else fromInt 0
  fun >> (w : t, count : word) : t = if isWithin (count, wordSize) then right (w, fromCount count) else fromInt 0
  fun ~>> (w : t, count : word) : t =
    rightSigned (w, if isWithin (count, wordSize) then fromCount count else fromInt ~1)

  val divide = _prim "machine_div" : t * t -> t
  val modulo = _prim "machine_mod" : t * t -> t

  val op + = _prim "machine_add" : t * t -> t
  val op - = _prim "machine_sub" : t * t -> t
  val op * = _prim "machine_mul" : t * t -> t
  fun (a : t) div (b : t) : t = if b = fromInt 0 then raise Div else divide (a, b)
  fun (a : t) mod (b : t) : t = if b = fromInt 0 then raise Div else modulo (a, b)
  val ~ = _prim "machine_neg" : t -> t

  structure Conversions =
    WordConversions (type t = t val toLarge = toLarge val toLargeX = toLargeX val fromLarge = fromLarge)
  structure Order = Ordering (type t = t val less = _prim "machine_below" : t * t -> bool)
  open Conversions Order

  type word = t
end
