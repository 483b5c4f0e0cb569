(* The abstract types that are strings or bytes underneath, and free casts that see through them. *)

structure Raw =
struct
  structure Word8Vector :> sig eqtype vector end = struct type vector = string end
  structure Word8Array :> sig eqtype array end = struct type array = bytes end
  structure CharArray :> sig eqtype array end = struct type array = bytes end

  val bytesOfCharArray = _prim "identity" : CharArray.array -> bytes
  val bytesOfWord8Array = _prim "identity" : Word8Array.array -> bytes
  val stringOfWord8Vector = _prim "identity" : Word8Vector.vector -> string
  val word8VectorOfString = _prim "identity" : string -> Word8Vector.vector
end
