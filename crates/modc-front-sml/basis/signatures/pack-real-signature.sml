signature PACK_REAL =
sig
  type real

  val bytesPerElem : int
  val isBigEndian : bool
  val toBytes : real -> Raw.Word8Vector.vector
  val fromBytes : Raw.Word8Vector.vector -> real
  val subVec : Raw.Word8Vector.vector * int -> real
  val subArr : Raw.Word8Array.array * int -> real
  val update : Raw.Word8Array.array * int * real -> unit
end
