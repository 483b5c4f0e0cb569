fun line label items = print (label ^ ": " ^ String.concatWith " " items ^ "\n")
val () = line "general" (map Real.toString [2.545852141E13, 2.545852141E12, 1.5E4, 1.5E5, 0.0015])
val () = line "rem" (map (Real.fmt StringCvt.EXACT o Real.rem)
  [(7.5, ~2.0), (Real.maxFinite, 0.5), (~0.0, 0.0), (Real.posInf, 2.0), (2.0, 0.0), (2.0, Real.negInf)])
val () = line "single" (map (Real32.fmt (StringCvt.FIX (SOME 4)))
  let open Real32.Math
  in [sin 1.0, ln 2.0, atan2 (1.0, ~1.0), pow (2.0, 0.5), pow (1.0, Real32.posInf), cosh 1.0, cosh Real32.negInf] end)
