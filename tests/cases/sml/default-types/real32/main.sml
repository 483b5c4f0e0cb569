fun line (words : string list) : unit = print (String.concatWith " " words ^ "\n")

val third : real = 1.0 / 3.0
val same : Real32.real * Real32Array.array = (Math.sqrt (real 4), RealArray.array (1, third))

val () = line [Int.toString Real.precision, Real.fmt StringCvt.EXACT third, Int.toString (floor (real 16777217))]
val () = line [Int.toString PackRealBig.bytesPerElem, Int.toString LargeReal.precision, Real64.toString (1.0 / 3.0)]
