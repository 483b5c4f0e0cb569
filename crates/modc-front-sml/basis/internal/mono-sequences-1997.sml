(* The 1997 forms of a monomorphic vector and its array. *)

functor MonoSequences1997 (
  structure V : MONO_VECTOR
  structure VS : MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector
  structure A : MONO_ARRAY where type elem = V.elem where type vector = V.vector
  structure AS : MONO_ARRAY_SLICE
    where type elem = V.elem where type vector = V.vector where type array = A.array where type vector_slice = VS.slice
) = struct
  structure Vector = struct
    open V
    type part = vector * int * int option
    fun extract (part : part) : vector = VS.vector (VS.slice part)
    fun mapi f (part : part) : vector = VS.mapi (fn (i, x) => f (#2 part + i, x)) (VS.slice part)
    fun appi f (part : part) : unit = VS.appi (fn (i, x) => f (#2 part + i, x)) (VS.slice part)
    fun foldli f (first : 'b) (part : part) : 'b =
      VS.foldli (fn (i, x, b) => f (#2 part + i, x, b)) first (VS.slice part)
    fun foldri f (first : 'b) (part : part) : 'b =
      VS.foldri (fn (i, x, b) => f (#2 part + i, x, b)) first (VS.slice part)
  end

  structure Array = struct
    open A
    structure Vector = Vector
    type part = array * int * int option
    fun extract (part : part) : vector = AS.vector (AS.slice part)
    fun copy {src : array, si, len, dst, di} : unit =
      AS.copy {src = AS.slice (src, si, len), dst = dst, di = di}
    fun copyVec {src : vector, si, len, dst, di} : unit =
      AS.copyVec {src = VS.slice (src, si, len), dst = dst, di = di}
    fun appi f (part : part) : unit = AS.appi (fn (i, x) => f (#2 part + i, x)) (AS.slice part)
    fun modifyi f (part : part) : unit = AS.modifyi (fn (i, x) => f (#2 part + i, x)) (AS.slice part)
    fun foldli f (first : 'b) (part : part) : 'b =
      AS.foldli (fn (i, x, b) => f (#2 part + i, x, b)) first (AS.slice part)
    fun foldri f (first : 'b) (part : part) : 'b =
      AS.foldri (fn (i, x, b) => f (#2 part + i, x, b)) first (AS.slice part)
  end
end
