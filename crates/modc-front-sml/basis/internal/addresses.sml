(* Memory outside the heap. Nothing here is checked. *)

(* An index counts values of the type that is read or written. *)
functor Addresses (type index val bits : index -> word64) =
struct
  type t = pointer

  val toWord = _prim "address_bits_i64" : t -> word64
  val fromWord = _prim "i64_bits_address" : word64 -> t
  val pointerSize = _size "char *"

  val null : t = fromWord 0w0
  fun compare (a : t, b : t) : order =
    if a = b then EQUAL else if Bits64.less (toWord a, toWord b) then LESS else GREATER

  fun at (base : t, index : index, size : int) : t =
    fromWord (Bits64.add (toWord base, Bits64.multiply (bits index, Bits64.fromInt size)))

  fun getInt8 (base : t, i : index) = (_prim "i8_read_memory" : t -> int8) (at (base, i, 1))
  fun getInt16 (base : t, i : index) = (_prim "i16_read_memory" : t -> int16) (at (base, i, 2))
  fun getInt32 (base : t, i : index) = (_prim "i32_read_memory" : t -> int32) (at (base, i, 4))
  fun getInt64 (base : t, i : index) = (_prim "i64_read_memory" : t -> int64) (at (base, i, 8))
  fun getPointer (base : t, i : index) = (_prim "address_read_memory" : t -> t) (at (base, i, pointerSize))
  fun getReal32 (base : t, i : index) = (_prim "f32_read_memory" : t -> real32) (at (base, i, 4))
  fun getReal64 (base : t, i : index) = (_prim "f64_read_memory" : t -> real) (at (base, i, 8))
  fun getWord8 (base : t, i : index) = (_prim "i8_read_memory" : t -> word8) (at (base, i, 1))
  fun getWord16 (base : t, i : index) = (_prim "i16_read_memory" : t -> word16) (at (base, i, 2))
  fun getWord32 (base : t, i : index) = (_prim "i32_read_memory" : t -> word32) (at (base, i, 4))
  fun getWord64 (base : t, i : index) = (_prim "i64_read_memory" : t -> word64) (at (base, i, 8))

  fun setInt8 (base : t, i : index, x) = (_prim "i8_write_memory" : t * int8 -> unit) (at (base, i, 1), x)
  fun setInt16 (base : t, i : index, x) = (_prim "i16_write_memory" : t * int16 -> unit) (at (base, i, 2), x)
  fun setInt32 (base : t, i : index, x) = (_prim "i32_write_memory" : t * int32 -> unit) (at (base, i, 4), x)
  fun setInt64 (base : t, i : index, x) = (_prim "i64_write_memory" : t * int64 -> unit) (at (base, i, 8), x)
  fun setPointer (base : t, i : index, x) =
    (_prim "address_write_memory" : t * t -> unit) (at (base, i, pointerSize), x)
  fun setReal32 (base : t, i : index, x) = (_prim "f32_write_memory" : t * real32 -> unit) (at (base, i, 4), x)
  fun setReal64 (base : t, i : index, x) = (_prim "f64_write_memory" : t * real -> unit) (at (base, i, 8), x)
  fun setWord8 (base : t, i : index, x) = (_prim "i8_write_memory" : t * word8 -> unit) (at (base, i, 1), x)
  fun setWord16 (base : t, i : index, x) = (_prim "i16_write_memory" : t * word16 -> unit) (at (base, i, 2), x)
  fun setWord32 (base : t, i : index, x) = (_prim "i32_write_memory" : t * word32 -> unit) (at (base, i, 4), x)
  fun setWord64 (base : t, i : index, x) = (_prim "i64_write_memory" : t * word64 -> unit) (at (base, i, 8), x)
end
