structure CharArray : MONO_ARRAY =
struct
  structure Generic = ByteArrays (CharArrays)
  open Generic
  type elem = char
  type vector = string
  type array = Raw.CharArray.array
end
