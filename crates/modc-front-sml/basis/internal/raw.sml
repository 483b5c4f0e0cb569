(* Free casts that see through the abstract types which are strings or bytes underneath. *)

structure Raw =
struct
  val bytesOfCharArray = _prim "identity" : CharArray.array -> bytes
  val bytesOfWord8Array = _prim "identity" : Word8Array.array -> bytes
  val stringOfWord8Vector = _prim "identity" : Word8Vector.vector -> string
  val word8VectorOfString = _prim "identity" : string -> Word8Vector.vector
end
