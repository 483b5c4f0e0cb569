signature PACK_WORD =
sig
  val bytesPerElem : int
  val isBigEndian : bool
  val subVec : Raw.Word8Vector.vector * int -> word64
  val subVecX : Raw.Word8Vector.vector * int -> word64
  val subArr : Raw.Word8Array.array * int -> word64
  val subArrX : Raw.Word8Array.array * int -> word64
  val update : Raw.Word8Array.array * int * word64 -> unit
end
