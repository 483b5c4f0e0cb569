structure Word64Vector = MonoVector (type t = word64)
structure Word64VectorSlice = MonoVectorSlice (type t = word64)
structure Word64Array = MonoArray (type t = word64)
structure Word64ArraySlice = MonoArraySlice (type t = word64)
structure Word64Array2 = MonoArray2 (type t = word64)

structure LargeWordVector = Word64Vector
structure LargeWordVectorSlice = Word64VectorSlice
structure LargeWordArray = Word64Array
structure LargeWordArraySlice = Word64ArraySlice
structure LargeWordArray2 = Word64Array2
