structure Unsafe'CharArray : UNSAFE_MONO_ARRAY =
  struct open CharArray fun create (n : int) : array = array (n, #"\000") end
structure Unsafe'CharVector : UNSAFE_MONO_VECTOR = CharVector

structure Unsafe'Word8Array : UNSAFE_MONO_ARRAY =
  struct open Word8Array fun create (n : int) : array = array (n, 0w0) end
structure Unsafe'Word8Vector : UNSAFE_MONO_VECTOR = Word8Vector
