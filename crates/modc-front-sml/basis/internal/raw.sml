(* Free casts that see through Word8Vector.vector, which is a string underneath. *)

structure Raw =
struct
  val stringOfWord8Vector = _prim "identity" : Word8Vector.vector -> string
  val word8VectorOfString = _prim "identity" : string -> Word8Vector.vector
end
