structure C_Float = struct open Real32 type t = real end
structure C_Double = struct open Real64 type t = real end
