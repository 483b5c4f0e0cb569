(*@ default {real}Vector *)
structure RealVector = MonoVector (type t = real)
(*@ since-2002 *) (*@ default {real}VectorSlice *)
structure RealVectorSlice = MonoVectorSlice (type t = real)
(*@ default {real}Array *)
structure RealArray = MonoArray (type t = real)
(*@ since-2002 *) (*@ default {real}ArraySlice *)
structure RealArraySlice = MonoArraySlice (type t = real)
(*@ default {real}Array2 *)
structure RealArray2 = MonoArray2 (type t = real)

structure Real64Vector = RealVector
(*@ since-2002 *)
structure Real64VectorSlice = RealVectorSlice
structure Real64Array = RealArray
(*@ since-2002 *)
structure Real64ArraySlice = RealArraySlice
structure Real64Array2 = RealArray2

structure LargeRealVector = RealVector
(*@ since-2002 *)
structure LargeRealVectorSlice = RealVectorSlice
structure LargeRealArray = RealArray
(*@ since-2002 *)
structure LargeRealArraySlice = RealArraySlice
structure LargeRealArray2 = RealArray2
