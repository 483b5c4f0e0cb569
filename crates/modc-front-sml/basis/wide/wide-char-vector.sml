structure WideCharVector : MONO_VECTOR =
struct
  structure Generic = Vectors (WideArrays.V)
  open Generic
  type elem = widechar
  type vector = widestring
  val maxLen = Bounds.maxLength div 4
end

(*@ since-2002 *)
structure WideCharVectorSlice :> MONO_VECTOR_SLICE where type elem = widechar where type vector = widestring =
struct
  structure Generic = VectorSlices (WideArrays.V)
  open Generic
  type elem = widechar
  type vector = widestring
  type slice = unit Generic.slice
end
