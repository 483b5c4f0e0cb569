functor RealPacking
  (type t
   structure Words : PACK_WORD
   val toBits : t -> word64
   val fromBits : word64 -> t) : PACK_REAL =
struct
  type real = t

  val bytesPerElem = Words.bytesPerElem
  val isBigEndian = Words.isBigEndian

  fun subVec (bytes : Word8Vector.vector, i : int) : t = fromBits (Words.subVec (bytes, i))
  fun subArr (bytes : Word8Array.array, i : int) : t = fromBits (Words.subArr (bytes, i))
  fun update (bytes : Word8Array.array, i : int, x : t) : unit = Words.update (bytes, i, toBits x)
  fun fromBytes (bytes : Word8Vector.vector) : t = subVec (bytes, 0)

  fun toBytes (x : t) : Word8Vector.vector =
    let val bytes = Word8Array.array (bytesPerElem, 0w0) in update (bytes, 0, x); Word8Array.vector bytes end
end
