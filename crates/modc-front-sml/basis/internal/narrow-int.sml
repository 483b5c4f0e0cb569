(* An integer type of a size below 32 bits that the processor lacks, which is held as the int of the same value. *)

functor NarrowInt (eqtype t val bits : int val least : int val greatest : int) : INTEGER =
struct
  type int = t

  val toInt = _prim "identity" : int -> Builtin.int
  val unchecked = _prim "identity" : Builtin.int -> int
  fun fromInt n = if n < least orelse n > greatest then raise Overflow else unchecked n

  structure Conversions = IntConversions (type t = int val toInt = toInt val fromInt = fromInt)
  open Conversions

  val precision = SOME bits
  val minInt = SOME (unchecked least)
  val maxInt = SOME (unchecked greatest)

  fun a + b = fromInt (Int.+ (toInt a, toInt b))
  fun a - b = fromInt (Int.- (toInt a, toInt b))
  fun a * b = fromInt (Int.* (toInt a, toInt b))
  fun a div b = fromInt (Int.div (toInt a, toInt b))
  fun quot (a, b) = fromInt (Int.quot (toInt a, toInt b))
  val op mod = _prim "int_mod" : int * int -> int
  val rem = _prim "int_rem" : int * int -> int
  fun ~ n = fromInt (Int.~ (toInt n))
  fun abs n = fromInt (Int.abs (toInt n))

  val op < = _prim "int_less" : int * int -> bool
  val op <= = _prim "int_less_or_equal" : int * int -> bool
  val op > = _prim "int_greater" : int * int -> bool
  val op >= = _prim "int_greater_or_equal" : int * int -> bool

  fun compare (a, b) = Int.compare (toInt a, toInt b)
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
  fun sign n = Int.sign (toInt n)
  fun sameSign (a, b) = Int.sameSign (toInt a, toInt b)
end
