(*@ replaces CharVector *)
structure CharVector_1997 = CharSequences1997.Vector
(*@ replaces CharArray *)
structure CharArray_1997 = CharSequences1997.Array

(*@ replaces Word8Vector *)
structure Word8Vector_1997 = Word8Sequences1997.Vector
(*@ replaces Word8Array *)
structure Word8Array_1997 = Word8Sequences1997.Array
