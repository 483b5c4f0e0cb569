structure CharVectorSlice : MONO_VECTOR_SLICE = StringSlice
