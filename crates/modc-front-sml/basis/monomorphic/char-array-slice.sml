structure CharArraySlice :> MONO_ARRAY_SLICE
  where type elem = char
  where type vector = string
  where type array = Raw.CharArray.array
  where type vector_slice = CharVectorSlice.slice =
struct
  structure Generic = ArraySlices
    (structure S = CharArrays
     type 'a vector_slice = CharVectorSlice.slice
     val vectorBase = CharVectorSlice.base)
  open Generic
  type elem = char
  type vector = string
  type array = Raw.CharArray.array
  type vector_slice = CharVectorSlice.slice
  type slice = unit Generic.slice
end
