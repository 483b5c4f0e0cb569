(* The monomorphic structures that are the polymorphic ones at one type. *)

functor MonoVector (type t) : MONO_VECTOR =
struct
  open Vector
  type elem = t
  type vector = t Vector.vector
end

functor MonoVectorSlice (type t) : MONO_VECTOR_SLICE =
struct
  open VectorSlice
  type elem = t
  type vector = t Vector.vector
  type slice = t VectorSlice.slice
end

functor MonoArray (type t) : MONO_ARRAY =
struct
  open Array
  type elem = t
  type vector = t Vector.vector
  type array = t Array.array
end

functor MonoArraySlice (type t) : MONO_ARRAY_SLICE =
struct
  open ArraySlice
  type elem = t
  type vector = t Vector.vector
  type array = t Array.array
  type vector_slice = t VectorSlice.slice
  type slice = t ArraySlice.slice
end

functor MonoArray2 (type t) : MONO_ARRAY2 =
struct
  open Array2
  type elem = t
  type vector = t Vector.vector
  type array = t Array2.array
  type region = t Array2.region
end

(* For the elements whose vectors are strings. *)
functor ByteArray2 (V : MONO_VECTOR) : MONO_ARRAY2 =
struct
  structure Generic = MonoArray2 (type t = V.elem)
  open Generic
  type vector = V.vector

  fun pack (v : V.elem Vector.vector) : vector = V.tabulate (Vector.length v, fn i => Vector.sub (v, i))
  fun row (a, i) = pack (Array2.row (a, i))
  fun column (a, j) = pack (Array2.column (a, j))
end
