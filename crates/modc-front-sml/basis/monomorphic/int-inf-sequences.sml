structure IntInfVector = MonoVector (type t = intinf)
(*@ since-2002 *)
structure IntInfVectorSlice = MonoVectorSlice (type t = intinf)
structure IntInfArray = MonoArray (type t = intinf)
(*@ since-2002 *)
structure IntInfArraySlice = MonoArraySlice (type t = intinf)
structure IntInfArray2 = MonoArray2 (type t = intinf)

structure LargeIntVector = IntInfVector
(*@ since-2002 *)
structure LargeIntVectorSlice = IntInfVectorSlice
structure LargeIntArray = IntInfArray
(*@ since-2002 *)
structure LargeIntArraySlice = IntInfArraySlice
structure LargeIntArray2 = IntInfArray2
