structure CharVector : MONO_VECTOR =
struct
  structure Generic = Vectors (StringStorage)
  open Generic
  type elem = char
  type vector = string

  fun concat (strings : string list) : string = Bytes.join ("", strings)
end
