(* `t` is the word type of an element. *)
functor WordPacking (type t val bytesPerElem : int val isBigEndian : bool) : PACK_WORD =
struct
  val bytesPerElem = bytesPerElem
  val isBigEndian = isBigEndian

  (* These take the least significant byte first, and check the offset. *)
  val readVector = _prim "bytes_get" : Word8Vector.vector * int -> t
  val readArray = _prim "bytes_get" : Word8Array.array * int -> t
  val write = _prim "bytes_set" : Word8Array.array * int * t -> unit

  val swap = _prim "machine_swap_bytes" : t -> t
  val toLarge = _prim "machine_bits_i64" : t -> word64
  val toLargeX = _prim "machine_number_i64" : t -> word64
  val fromLarge = _prim "machine_bits_machine" : word64 -> t

  fun offset (i : int) : int = if Bounds.below (i, Bounds.maxLength) then i * bytesPerElem else raise Subscript
  fun ordered (w : t) : t = if isBigEndian then swap w else w

  fun subVec (v : Word8Vector.vector, i : int) : word64 = toLarge (ordered (readVector (v, offset i)))
  fun subArr (a : Word8Array.array, i : int) : word64 = toLarge (ordered (readArray (a, offset i)))
  fun subVecX (v : Word8Vector.vector, i : int) : word64 = toLargeX (ordered (readVector (v, offset i)))
  fun subArrX (a : Word8Array.array, i : int) : word64 = toLargeX (ordered (readArray (a, offset i)))
  fun update (a : Word8Array.array, i : int, w : word64) : unit = write (a, offset i, ordered (fromLarge w))
end
