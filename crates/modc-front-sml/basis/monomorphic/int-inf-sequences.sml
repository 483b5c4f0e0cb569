structure IntInfVector = MonoVector (type t = intinf)
structure IntInfVectorSlice = MonoVectorSlice (type t = intinf)
structure IntInfArray = MonoArray (type t = intinf)
structure IntInfArraySlice = MonoArraySlice (type t = intinf)
structure IntInfArray2 = MonoArray2 (type t = intinf)

structure LargeIntVector = IntInfVector
structure LargeIntVectorSlice = IntInfVectorSlice
structure LargeIntArray = IntInfArray
structure LargeIntArraySlice = IntInfArraySlice
structure LargeIntArray2 = IntInfArray2
