structure RealVector = MonoVector (type t = real)
structure RealVectorSlice = MonoVectorSlice (type t = real)
structure RealArray = MonoArray (type t = real)
structure RealArraySlice = MonoArraySlice (type t = real)
structure RealArray2 = MonoArray2 (type t = real)

structure Real64Vector = RealVector
structure Real64VectorSlice = RealVectorSlice
structure Real64Array = RealArray
structure Real64ArraySlice = RealArraySlice
structure Real64Array2 = RealArray2

structure LargeRealVector = RealVector
structure LargeRealVectorSlice = RealVectorSlice
structure LargeRealArray = RealArray
structure LargeRealArraySlice = RealArraySlice
structure LargeRealArray2 = RealArray2
