structure CharVector_1997 = CharSequences1997.Vector
structure CharArray_1997 = CharSequences1997.Array

structure Word8Vector_1997 = Word8Sequences1997.Vector
structure Word8Array_1997 = Word8Sequences1997.Array
