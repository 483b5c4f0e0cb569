signature MLTON_POINTER =
sig
  eqtype t

  val null : t
  val sizeofPointer : word
  val add : t * word -> t
  val sub : t * word -> t
  val diff : t * t -> word
  val compare : t * t -> order

  val getInt8 : t * int -> int8
  val getInt16 : t * int -> int16
  val getInt32 : t * int -> int32
  val getInt64 : t * int -> int64
  val getPointer : t * int -> t
  val getReal32 : t * int -> real32
  val getReal64 : t * int -> real
  val getWord8 : t * int -> word8
  val getWord16 : t * int -> word16
  val getWord32 : t * int -> word32
  val getWord64 : t * int -> word64

  val setInt8 : t * int * int8 -> unit
  val setInt16 : t * int * int16 -> unit
  val setInt32 : t * int * int32 -> unit
  val setInt64 : t * int * int64 -> unit
  val setPointer : t * int * t -> unit
  val setReal32 : t * int * real32 -> unit
  val setReal64 : t * int * real -> unit
  val setWord8 : t * int * word8 -> unit
  val setWord16 : t * int * word16 -> unit
  val setWord32 : t * int * word32 -> unit
  val setWord64 : t * int * word64 -> unit
end
