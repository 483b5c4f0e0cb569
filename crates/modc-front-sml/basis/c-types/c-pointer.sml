signature C_POINTER =
sig
  type t = pointer

  val null : t
  val isNull : t -> bool
  val sizeofPointer : word64
  val fromWord : word64 -> t
  val toWord : t -> word64
  val add : t * int64 -> t
  val sub : t * int64 -> t
  val diff : t * t -> int64
  val compare : t * t -> order

  val getInt8 : t * int64 -> int8
  val getInt16 : t * int64 -> int16
  val getInt32 : t * int64 -> int32
  val getInt64 : t * int64 -> int64
  val getReal32 : t * int64 -> real32
  val getReal64 : t * int64 -> real
  val getWord8 : t * int64 -> word8
  val getWord16 : t * int64 -> word16
  val getWord32 : t * int64 -> word32
  val getWord64 : t * int64 -> word64
  val getC_SChar : t * int64 -> int8
  val getC_UChar : t * int64 -> word8
  val getC_SShort : t * int64 -> int16
  val getC_UShort : t * int64 -> word16
  val getC_SInt : t * int64 -> int32
  val getC_UInt : t * int64 -> word32
  val getC_SLong : t * int64 -> int64
  val getC_ULong : t * int64 -> word64
  val getC_SLongLong : t * int64 -> int64
  val getC_ULongLong : t * int64 -> word64
  val getC_Size : t * int64 -> word64
  val getC_Ptrdiff : t * int64 -> int64
  val getC_Intmax : t * int64 -> int64
  val getC_UIntmax : t * int64 -> word64
  val getC_Intptr : t * int64 -> int64
  val getC_UIntptr : t * int64 -> word64
  val getC_Float : t * int64 -> real32
  val getC_Double : t * int64 -> real
  val getC_Pointer : t * int64 -> t

  val setInt8 : t * int64 * int8 -> unit
  val setInt16 : t * int64 * int16 -> unit
  val setInt32 : t * int64 * int32 -> unit
  val setInt64 : t * int64 * int64 -> unit
  val setReal32 : t * int64 * real32 -> unit
  val setReal64 : t * int64 * real -> unit
  val setWord8 : t * int64 * word8 -> unit
  val setWord16 : t * int64 * word16 -> unit
  val setWord32 : t * int64 * word32 -> unit
  val setWord64 : t * int64 * word64 -> unit
  val setC_SChar : t * int64 * int8 -> unit
  val setC_UChar : t * int64 * word8 -> unit
  val setC_SShort : t * int64 * int16 -> unit
  val setC_UShort : t * int64 * word16 -> unit
  val setC_SInt : t * int64 * int32 -> unit
  val setC_UInt : t * int64 * word32 -> unit
  val setC_SLong : t * int64 * int64 -> unit
  val setC_ULong : t * int64 * word64 -> unit
  val setC_SLongLong : t * int64 * int64 -> unit
  val setC_ULongLong : t * int64 * word64 -> unit
  val setC_Size : t * int64 * word64 -> unit
  val setC_Ptrdiff : t * int64 * int64 -> unit
  val setC_Intmax : t * int64 * int64 -> unit
  val setC_UIntmax : t * int64 * word64 -> unit
  val setC_Intptr : t * int64 * int64 -> unit
  val setC_UIntptr : t * int64 * word64 -> unit
  val setC_Float : t * int64 * real32 -> unit
  val setC_Double : t * int64 * real -> unit
  val setC_Pointer : t * int64 * t -> unit
end

structure C_Pointer : C_POINTER =
struct
  structure Memory = Addresses (type index = int64 val bits = _prim "identity" : int64 -> word64)
  open Memory

  val sizeofPointer : word64 = Bits64.fromInt pointerSize
  fun isNull (address : t) : bool = address = null
  fun add (base : t, bytes : int64) : t = at (base, bytes, 1)
  fun sub (base : t, bytes : int64) : t = at (base, bytes, ~1)
  fun diff (a : t, b : t) : int64 = (_prim "identity" : word64 -> int64) (Bits64.subtract (toWord a, toWord b))

  val getC_SChar = getInt8 val setC_SChar = setInt8
  val getC_UChar = getWord8 val setC_UChar = setWord8
  val getC_SShort = getInt16 val setC_SShort = setInt16
  val getC_UShort = getWord16 val setC_UShort = setWord16
  val getC_SInt = getInt32 val setC_SInt = setInt32
  val getC_UInt = getWord32 val setC_UInt = setWord32
  val getC_SLong = getInt64 val setC_SLong = setInt64
  val getC_ULong = getWord64 val setC_ULong = setWord64
  val getC_SLongLong = getInt64 val setC_SLongLong = setInt64
  val getC_ULongLong = getWord64 val setC_ULongLong = setWord64
  val getC_Size = getWord64 val setC_Size = setWord64
  val getC_Ptrdiff = getInt64 val setC_Ptrdiff = setInt64
  val getC_Intmax = getInt64 val setC_Intmax = setInt64
  val getC_UIntmax = getWord64 val setC_UIntmax = setWord64
  val getC_Intptr = getInt64 val setC_Intptr = setInt64
  val getC_UIntptr = getWord64 val setC_UIntptr = setWord64
  val getC_Float = getReal32 val setC_Float = setReal32
  val getC_Double = getReal64 val setC_Double = setReal64
  val getC_Pointer = getPointer val setC_Pointer = setPointer
end
