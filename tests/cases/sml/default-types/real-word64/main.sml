val large : word = 0wxC000000000000000
val () = print (Word.toString (MLton.Real.toWord IEEEReal.TO_ZERO (MLton.Real.fromWord large)) ^ "\n")
val () = print (Word.toString (MLton.Real32.toWord IEEEReal.TO_ZERO (MLton.Real32.fromWord large)) ^ "\n")
