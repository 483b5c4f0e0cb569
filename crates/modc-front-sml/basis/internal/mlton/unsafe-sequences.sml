(* An index is still checked, so misuse raises Subscript. *)

signature UNSAFE_MONO_ARRAY =
sig
  type array
  type elem
  val create : int -> array
  val sub : array * int -> elem
  val update : array * int * elem -> unit
end

signature UNSAFE_MONO_VECTOR =
sig
  type elem
  type vector
  val sub : vector * int -> elem
end

structure Unsafe'Vector = struct val sub = Vector.sub end

structure Unsafe'Array =
struct
  val create = Array.array
  val sub = Array.sub
  val update = Array.update

  (* An array is packed according to its first element, so this is offered only where the type gives one. *)
  val alloc = _prim "allocate Unsafe.Array.alloc : int -> 'a array" : int -> 'a array
  fun uninitIsNop (_ : 'a array) : bool = true
  fun uninit (_ : 'a array, _ : int) : unit = ()

  structure Raw :>
  sig
    type 'a rawarr
    val alloc : int -> 'a rawarr
    val toArray : 'a rawarr -> 'a array
    val uninitIsNop : 'a rawarr -> bool
    val uninit : 'a rawarr * int -> unit
  end =
  struct
    (* Nothing can be stored in one, so it is just its length. *)
    type 'a rawarr = int
    val toArray = alloc
    fun alloc (n : int) : int = (Bounds.checkLength n; n)
    fun uninitIsNop (_ : int) : bool = true
    fun uninit (_ : int, _ : int) : unit = ()
  end
end

functor UnsafeArray (type t val zero : t) : UNSAFE_MONO_ARRAY =
struct
  open Array
  type elem = t
  fun create (n : int) : t array = array (n, zero)
  type array = t array
end

functor UnsafeVector (type t) : UNSAFE_MONO_VECTOR =
struct
  type elem = t
  type vector = t vector
  val sub = Vector.sub
end

structure Unsafe'BoolArray = UnsafeArray (type t = bool val zero : t = false)
structure Unsafe'BoolVector = UnsafeVector (type t = bool)
structure Unsafe'IntArray = UnsafeArray (type t = int val zero : t = 0)
structure Unsafe'IntVector = UnsafeVector (type t = int)
structure Unsafe'Int8Array = UnsafeArray (type t = int8 val zero : t = 0)
structure Unsafe'Int8Vector = UnsafeVector (type t = int8)
structure Unsafe'Int16Array = UnsafeArray (type t = int16 val zero : t = 0)
structure Unsafe'Int16Vector = UnsafeVector (type t = int16)
structure Unsafe'Int32Array = UnsafeArray (type t = int32 val zero : t = 0)
structure Unsafe'Int32Vector = UnsafeVector (type t = int32)
structure Unsafe'Int64Array = UnsafeArray (type t = int64 val zero : t = 0)
structure Unsafe'Int64Vector = UnsafeVector (type t = int64)
structure Unsafe'IntInfArray = UnsafeArray (type t = intinf val zero : t = 0)
structure Unsafe'IntInfVector = UnsafeVector (type t = intinf)
structure Unsafe'LargeIntArray = UnsafeArray (type t = intinf val zero : t = 0)
structure Unsafe'LargeIntVector = UnsafeVector (type t = intinf)
structure Unsafe'LargeRealArray = UnsafeArray (type t = real val zero : t = 0.0)
structure Unsafe'LargeRealVector = UnsafeVector (type t = real)
structure Unsafe'LargeWordArray = UnsafeArray (type t = word64 val zero : t = 0w0)
structure Unsafe'LargeWordVector = UnsafeVector (type t = word64)
structure Unsafe'RealArray = UnsafeArray (type t = real val zero : t = 0.0)
structure Unsafe'RealVector = UnsafeVector (type t = real)
structure Unsafe'Real32Array = UnsafeArray (type t = real32 val zero : t = 0.0)
structure Unsafe'Real32Vector = UnsafeVector (type t = real32)
structure Unsafe'Real64Array = UnsafeArray (type t = real val zero : t = 0.0)
structure Unsafe'Real64Vector = UnsafeVector (type t = real)
structure Unsafe'WordArray = UnsafeArray (type t = word val zero : t = 0w0)
structure Unsafe'WordVector = UnsafeVector (type t = word)
structure Unsafe'Word16Array = UnsafeArray (type t = word16 val zero : t = 0w0)
structure Unsafe'Word16Vector = UnsafeVector (type t = word16)
structure Unsafe'Word32Array = UnsafeArray (type t = word32 val zero : t = 0w0)
structure Unsafe'Word32Vector = UnsafeVector (type t = word32)
structure Unsafe'Word64Array = UnsafeArray (type t = word64 val zero : t = 0w0)
structure Unsafe'Word64Vector = UnsafeVector (type t = word64)
