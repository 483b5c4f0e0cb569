(* The library's int has 63 bits, and nothing may be lost on the way through it. *)

fun line (words : string list) : unit = print (String.concatWith " " words ^ "\n")
fun outcome (f : unit -> string) : string = f () handle e => exnName e
val (show, least, greatest) = (Int.toString, valOf Int.minInt, valOf Int.maxInt)

val () = line [show least, show greatest, show Word.wordSize, outcome (fn () => show (greatest + 1))]
val () = line [Word.toString (Word.fromInt least), show (Word.toIntX 0wx8000000000000001),
               show (Word.toInt 0wx7FFFFFFFFFFFFFFF), outcome (fn () => show (Word.toInt 0wx8000000000000000))]
val () = line [Word8.toString (Word8.fromInt (greatest - 1)), Word32.toString (Word32.fromInt (least + 5)),
               Word63.toString (Word63.fromInt greatest), show (Word63.toInt 0wx7FFFFFFFFFFFFFFF)]
val () = line [IntInf.toString (IntInf.fromInt least), show (IntInf.toInt 9223372036854775807), show (Int.toInt least)]
val () = line (map outcome [fn () => Int63.toString (Int63.fromInt greatest), fn () => Int32.toString (Int32.fromInt least),
                            fn () => Int63.toString (Int63.fromInt 4611686018427387903)])
val () = line [Real.fmt (StringCvt.FIX (SOME 0)) (real least), show (floor 9.0E18), show (Real.round ~2.5),
               show (Real.toInt IEEEReal.TO_ZERO ~9223372036854775808.0), outcome (fn () => show (ceil 1.0E19)),
               show (Real32.trunc (Real32.fromInt 4611686018427387904)), outcome (fn () => show (floor (0.0 / 0.0)))]

(* An index or a count that is out of range stays so. *)
val () = line (map outcome
  [fn () => str (String.sub ("abc", least + 1)), fn () => str (chr (least + 65)), fn () => show (Array.length (Array.array (greatest, 0))),
   fn () => Word.toString (Word.<< (0w1, 0wx8000000000000001)), fn () => Word8.toString (Word8.>> (0w8, 0w2))])
