(* The two are sealed together, since the slices need to see through the array's type. *)
structure WideCharArrays :>
sig
  structure Whole : MONO_ARRAY where type elem = widechar where type vector = widestring
  structure Slice : MONO_ARRAY_SLICE
    where type elem = widechar where type vector = widestring where type array = Whole.array
    where type vector_slice = WideCharVectorSlice.slice
end =
struct
  structure Whole =
  struct
    structure Generic = Arrays (WideArrays)
    open Generic
    type elem = widechar
    type vector = widestring
    type array = bytes
    val maxLen = WideCharVector.maxLen
    fun array (n : int, c : widechar) : array = tabulate (n, fn _ => c)
  end

  structure Slice =
  struct
    structure Generic = ArraySlices
      (structure S = WideArrays
       type 'a vector_slice = WideCharVectorSlice.slice
       val vectorBase = WideCharVectorSlice.base)
    open Generic
    type elem = widechar
    type vector = widestring
    type array = bytes
    type vector_slice = WideCharVectorSlice.slice
    type slice = unit Generic.slice
  end
end
