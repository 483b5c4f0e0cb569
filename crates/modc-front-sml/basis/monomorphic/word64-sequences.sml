structure Word64Vector = MonoVector (type t = word64)
(*@ since-2002 *)
structure Word64VectorSlice = MonoVectorSlice (type t = word64)
structure Word64Array = MonoArray (type t = word64)
(*@ since-2002 *)
structure Word64ArraySlice = MonoArraySlice (type t = word64)
structure Word64Array2 = MonoArray2 (type t = word64)

structure LargeWordVector = Word64Vector
(*@ since-2002 *)
structure LargeWordVectorSlice = Word64VectorSlice
structure LargeWordArray = Word64Array
(*@ since-2002 *)
structure LargeWordArraySlice = Word64ArraySlice
structure LargeWordArray2 = Word64Array2
