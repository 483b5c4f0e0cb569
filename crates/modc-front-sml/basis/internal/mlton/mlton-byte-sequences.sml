(* These types are not laid out as the polymorphic ones. A copy serves for a vector, but not for an array, whose two
   views must share their updates. *)

functor PolyVector (V : MONO_VECTOR) : MLTON_MONO_VECTOR =
struct
  type t = V.vector
  type elem = V.elem
  fun fromPoly (v : elem vector) : t = V.tabulate (Vector.length v, fn i => Vector.sub (v, i))
  fun toPoly (v : t) : elem vector = Vector.tabulate (V.length v, fn i => V.sub (v, i))
end

structure MLton'CharVector = PolyVector (CharVector)
structure MLton'Word8Vector = PolyVector (Word8Vector)

structure MLton'CharArray : MLTON_MONO_ARRAY =
struct
  type t = CharArray.array
  type elem = char
  val fromPoly = _prim "unoffered MLton.CharArray.fromPoly" : elem array -> t
  val toPoly = _prim "unoffered MLton.CharArray.toPoly" : t -> elem array
end

structure MLton'Word8Array : MLTON_MONO_ARRAY =
struct
  type t = Word8Array.array
  type elem = word8
  val fromPoly = _prim "unoffered MLton.Word8Array.fromPoly" : elem array -> t
  val toPoly = _prim "unoffered MLton.Word8Array.toPoly" : t -> elem array
end
