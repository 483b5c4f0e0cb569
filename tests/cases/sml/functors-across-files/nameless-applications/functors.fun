signature NUMBER = sig type t val value : t val toInt : t -> int end
fun note (text : string) : unit = print (text ^ " ")
functor Number (val n : int) :> NUMBER =
struct
  datatype t = Number of real
  val value = (note (Int.toString n); Number (real n))
  fun toInt (Number x) = round x
end
functor Sum (structure A : NUMBER and B : NUMBER) : NUMBER =
struct
  type t = A.t * B.t
  val value = (note "+"; (A.value, B.value))
  fun toInt (a, b) = A.toInt a + B.toInt b
end
functor Same (N : NUMBER) = N
functor Unused (N : sig end) = struct val () = note "unused" end
