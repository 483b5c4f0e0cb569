structure WideCharArray = WideCharArrays.Whole
(*@ since-2002 *)
structure WideCharArraySlice = WideCharArrays.Slice
