(* The monomorphic structures that keep a byte for each element: a vector is a `string` underneath, an array `bytes`. *)

(* `allocate` makes one kind or the other; the remaining primitives work on both. *)
functor ByteStorage (type t type byte val allocate : int -> t) : STORAGE =
struct
  type 'a sequence = t
  type 'a elem = byte

  val length = _prim "string_length" : t -> int
  val sub = _prim "bytes_get" : t * int -> byte
  val set = _prim "bytes_set" : t * int * byte -> unit
  fun empty () = allocate 0
  fun make (length, _) = allocate length
  val copy = _prim "bytes_copy" : t * int * t * int * int -> unit
end

functor ByteVectorStorage (type vector type elem) =
  ByteStorage (type t = vector type byte = elem val allocate = _prim "string_make" : int -> t)

functor ByteArrayStorage (type array type vector type elem) : ARRAY_STORAGE =
struct
  structure A = ByteStorage (type t = array type byte = elem val allocate = _prim "bytes_make" : int -> t)
  structure V = ByteVectorStorage (type vector = vector type elem = elem)
  val asArray = _prim "identity" : vector -> array
end

functor ByteVector (V : sig eqtype vector type elem end) : MONO_VECTOR =
struct
  structure Generic = Vectors (ByteVectorStorage (V))
  open Generic V

  val join = _prim "join" : string * vector list -> vector
  fun concat vectors = join ("", vectors)
end

functor ByteArray (V : MONO_VECTOR) :> MONO_ARRAY where type elem = V.elem where type vector = V.vector =
struct
  type elem = V.elem
  type vector = V.vector
  type array = bytes

  structure Storage = ByteArrayStorage (type array = array type vector = vector type elem = elem)
  structure Generic = Arrays (Storage)
  open Generic

  val fill = _prim "bytes_fill" : array * int -> unit
  val first = _prim "string_get" : array * int -> int

  (* An element may be a character or a word, so its byte is read back. *)
  fun array (n, x) =
    let
      val a = (Bounds.checkLength n; Storage.A.make (n, x))
    in
      if n = 0 then () else (update (a, 0, x); if first (a, 0) = 0 then () else fill (a, first (a, 0)));
      a
    end
end

functor ByteVectorSlice (V : MONO_VECTOR) :> MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector =
struct
  structure Generic = VectorSlices (ByteVectorStorage (V))
  open Generic
  type elem = V.elem
  type vector = V.vector
  type slice = unit Generic.slice
end

functor ByteArraySlice (structure A : MONO_ARRAY structure VS : MONO_VECTOR_SLICE where type vector = A.vector)
  :> MONO_ARRAY_SLICE where type elem = A.elem where type vector = A.vector where type array = A.array
     where type vector_slice = VS.slice =
struct
  structure Generic = ArraySlices
    (structure S = ByteArrayStorage (A) type 'a vector_slice = VS.slice val vectorBase = VS.base)
  open Generic
  type elem = A.elem
  type vector = A.vector
  type array = A.array
  type vector_slice = VS.slice
  type slice = unit Generic.slice
end
