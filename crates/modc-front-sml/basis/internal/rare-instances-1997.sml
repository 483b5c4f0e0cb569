structure BoolSequences1997 = MonoSequences1997 (
  structure V = BoolVector and VS = BoolVectorSlice and A = BoolArray and AS = BoolArraySlice
)

structure IntSequences1997 = MonoSequences1997 (
  structure V = IntVector and VS = IntVectorSlice and A = IntArray and AS = IntArraySlice
)

structure Int32Sequences1997 = MonoSequences1997 (
  structure V = Int32Vector and VS = Int32VectorSlice and A = Int32Array and AS = Int32ArraySlice
)

structure RealSequences1997 = MonoSequences1997 (
  structure V = RealVector and VS = RealVectorSlice and A = RealArray and AS = RealArraySlice
)

structure Real64Sequences1997 = MonoSequences1997 (
  structure V = Real64Vector and VS = Real64VectorSlice and A = Real64Array and AS = Real64ArraySlice
)
