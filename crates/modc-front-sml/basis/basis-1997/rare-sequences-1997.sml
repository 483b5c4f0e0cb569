(*@ replaces BoolVector *)
structure BoolVector_1997 = BoolSequences1997.Vector
(*@ replaces BoolArray *)
structure BoolArray_1997 = BoolSequences1997.Array

(*@ replaces IntVector *)
structure IntVector_1997 = IntSequences1997.Vector
(*@ replaces IntArray *)
structure IntArray_1997 = IntSequences1997.Array

(*@ replaces Int32Vector *)
structure Int32Vector_1997 = Int32Sequences1997.Vector
(*@ replaces Int32Array *)
structure Int32Array_1997 = Int32Sequences1997.Array

(*@ replaces RealVector *)
structure RealVector_1997 = RealSequences1997.Vector
(*@ replaces RealArray *)
structure RealArray_1997 = RealSequences1997.Array

(*@ replaces Real64Vector *)
structure Real64Vector_1997 = Real64Sequences1997.Vector
(*@ replaces Real64Array *)
structure Real64Array_1997 = Real64Sequences1997.Array

(*@ replaces Pack32Big *)
structure Pack32Big_1997 = PackWord32Big
(*@ replaces Pack32Little *)
structure Pack32Little_1997 = PackWord32Little
