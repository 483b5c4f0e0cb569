fun line (words : string list) : unit = print (String.concatWith " " words ^ "\n")
fun outcome (f : unit -> string) : string = f () handle e => exnName e
val show = Int.toString

fun factorial 0 = 1 | factorial n = n * factorial (n - 1)
val vast = IntInf.pow (2, 70)

val () = line [show (factorial 25), Bool.toString (isSome Int.precision), show (length [vast, 1])]
val () = line [Word64.toString (Word64.fromInt (vast - 1)), Word8.toString (Word8.fromInt (vast + 3)),
               show (Word64.toInt 0wxFFFFFFFFFFFFFFFF), show (Int64.toInt (valOf Int64.minInt))]
val () = line [show (floor (real vast)), outcome (fn () => show (List.nth ([1], vast))),
               outcome (fn () => Int64.toString (Int64.fromInt vast))]
val () = line (Vector.foldri (fn (i, x, rest) => show (i + x) :: rest) [] (IntVector.tabulate (2, fn i => i * vast)))
