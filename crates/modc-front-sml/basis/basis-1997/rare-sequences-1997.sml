structure BoolVector_1997 = BoolSequences1997.Vector
structure BoolArray_1997 = BoolSequences1997.Array

structure IntVector_1997 = IntSequences1997.Vector
structure IntArray_1997 = IntSequences1997.Array

structure Int32Vector_1997 = Int32Sequences1997.Vector
structure Int32Array_1997 = Int32Sequences1997.Array

structure RealVector_1997 = RealSequences1997.Vector
structure RealArray_1997 = RealSequences1997.Array

structure Real64Vector_1997 = Real64Sequences1997.Vector
structure Real64Array_1997 = Real64Sequences1997.Array

structure Pack32Big_1997 = PackWord32Big
structure Pack32Little_1997 = PackWord32Little
