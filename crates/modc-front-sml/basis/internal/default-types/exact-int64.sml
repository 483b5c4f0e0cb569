structure ExactInt64 =
struct
  val bits = _prim "identity" : int64 -> word64
  val fromBits = _prim "identity" : word64 -> int64

  structure Conversions = ExactConversions
    (open Int64 DefaultInt64
     type t = int64
     val lowBits = bits
     val fromSigned = fromBits
     fun fromUnsigned (w : word64) : t = if Bits64.isNegative w then raise Overflow else fromBits w)
  open Conversions

  structure Int64 = struct fun toInt (n : int64) : int64 = n val fromInt = toInt end
end
