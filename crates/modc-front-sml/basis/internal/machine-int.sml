(* The arithmetic of an integer type that the processor has. *)

functor MachineArithmetic (eqtype t) =
struct
  val wrap = _prim "machine_from_int" : int -> t
  val wrappingAdd = _prim "machine_add" : t * t -> t
  val wrappingSubtract = _prim "machine_sub" : t * t -> t
  val wrappingMultiply = _prim "machine_mul" : t * t -> t
  val xorb = _prim "machine_xor" : t * t -> t
  val rightSigned = _prim "machine_shift_right_signed" : t * t -> t
  val unsignedQuot = _prim "machine_div" : t * t -> t
  (* The divisor must be neither 0 nor ~1. *)
  val uncheckedQuot = _prim "machine_quot" : t * t -> t
  val uncheckedRem = _prim "machine_rem" : t * t -> t

  structure Order = Ordering (type t = t val less = _prim "machine_less" : t * t -> bool)
  open Order

  val op + = _prim "machine_checked_add" : t * t -> t
  val op - = _prim "machine_checked_sub" : t * t -> t
  val op * = _prim "machine_checked_mul" : t * t -> t

  fun sign (n : t) : int = if n < wrap 0 then ~1 else if n = wrap 0 then 0 else 1
  fun sameSign (a : t, b : t) : bool = sign a = sign b

  fun ~ (n : t) : t = wrap 0 - n
  fun abs (n : t) : t = if n < wrap 0 then ~ n else n

  fun quot (a : t, b : t) : t = if b = wrap 0 then raise Div else if b = wrap ~1 then ~ a else uncheckedQuot (a, b)
  fun rem (a : t, b : t) : t = if b = wrap 0 then raise Div else if b = wrap ~1 then wrap 0 else uncheckedRem (a, b)

  (* Whether a quotient with this remainder was rounded up, as a negative one is. *)
  fun roundedUp (remainder : t, divisor : t) : bool = xorb (remainder, divisor) < wrap 0 andalso remainder <> wrap 0

  (* By a positive divisor, as most are, a negative number divides as its complement does. That takes no branch. *)
  fun byPositive (a : t, b : t) : t =
    let val sign = rightSigned (a, wrap ~1) in xorb (unsignedQuot (xorb (a, sign), b), sign) end

  fun (a : t) div (b : t) : t =
    if b > wrap 0 then byPositive (a, b)
    else
      let val quotient = quot (a, b)
      in if roundedUp (wrappingSubtract (a, wrappingMultiply (quotient, b)), b) then wrappingAdd (quotient, wrap ~1)
         else quotient
      end

  fun (a : t) mod (b : t) : t =
    if b > wrap 0 then wrappingSubtract (a, wrappingMultiply (byPositive (a, b), b))
    else
      let val remainder = rem (a, b)
      in if roundedUp (remainder, b) then wrappingAdd (remainder, b) else remainder end
end

(* Such a type whose values all fit an int. *)
functor ShortInt (eqtype t val bits : int val least : t val greatest : t) : INTEGER =
struct
  structure Arithmetic = MachineArithmetic (type t = t)

  val toInt = _prim "machine_signed_to_int" : t -> int
  fun fromInt (n : int) : t = let val short = Arithmetic.wrap n in if toInt short = n then short else raise Overflow end

  structure Conversions = IntConversions (type t = t val toInt = toInt val fromInt = fromInt)
  open Arithmetic Conversions

  val precision = SOME bits
  val minInt = SOME least
  val maxInt = SOME greatest

  type int = t
end
