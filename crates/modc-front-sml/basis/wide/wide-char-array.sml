structure WideCharArray = WideCharArrays.Whole
structure WideCharArraySlice = WideCharArrays.Slice
