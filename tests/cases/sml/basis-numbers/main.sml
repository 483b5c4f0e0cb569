(* The integer and word structures, and the packing of words. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
fun pair showA showB (a, b) = "(" ^ showA a ^ "," ^ showB b ^ ")"
val order = fn LESS => "LESS" | EQUAL => "EQUAL" | GREATER => "GREATER"
val int = Int.toString
val bool = Bool.toString
val radixes = [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX]

functor CheckInt (I : INTEGER) =
struct
  val least = valOf I.minInt
  val greatest = valOf I.maxInt
  val show = I.toString
  val samples = least :: greatest :: map I.fromInt [~7, ~1, 0, 2]

  val () = line "int" [option int I.precision, show least, show greatest]
  val () = app (fn operands => line "arithmetic"
    (map (fn f => try show f operands) [I.+, I.-, I.*, I.div, I.mod, I.quot, I.rem, I.min, I.max]))
    [(I.fromInt ~7, I.fromInt 2), (I.fromInt 7, I.fromInt ~2), (greatest, I.fromInt 2), (least, I.fromInt 0)]
  val () = line "fromLarge" (map (try show I.fromLarge)
    [I.toLarge least - 1, I.toLarge least, I.toLarge greatest, I.toLarge greatest + 1, 0x10000000000000001])
  val () = app (fn n => line (show n)
    ([try show I.~ n, try show I.abs n, int (I.sign n), try int I.toInt n, order (I.compare (n, I.fromInt ~1))]
     @ map (fn f => bool (f (n, I.fromInt ~1))) [I.<, I.<=, I.>, I.>=, I.sameSign]
     @ map (fn radix => I.fmt radix n) [StringCvt.OCT, StringCvt.HEX]
     @ [bool (List.all (fn radix => StringCvt.scanString (I.scan radix) (I.fmt radix n) = SOME n) radixes)])) samples
  val () = line "fromString" (map (try (option show) I.fromString)
    [" +12x", "-3", "~", "", LargeInt.toString (I.toLarge greatest + 1), LargeInt.toString (I.toLarge least - 1)])
end

functor CheckWord (W : WORD) =
struct
  val show = W.toString
  val top = W.<< (W.fromInt 1, Word.fromInt (W.wordSize - 1))
  val samples = top :: map W.fromInt [~1, 0, 3, 0x5A]

  val () = line "word" (int W.wordSize :: map (fn f => list (try show f) [(top, W.fromInt ~3), (top, W.fromInt 0)])
    [W.+, W.-, W.*, W.div, W.mod, W.andb, W.orb, W.xorb, W.min, W.max])
  val () = app (fn w =>
    ( line (show w) ([show (W.~ w), show (W.notb w), try int W.toInt w, try int W.toIntX w,
        LargeWord.toString (W.toLarge w), LargeInt.toString (W.toLargeInt w),
        LargeInt.toString (W.toLargeIntX w), W.fmt StringCvt.DEC w, order (W.compare (w, top))]
        @ map (fn f => bool (f (w, top))) [W.<, W.<=, W.>, W.>=]
        @ [bool (List.all (fn radix => StringCvt.scanString (W.scan radix) (W.fmt radix w) = SOME w) radixes)])
    ; line "shift" (map (fn f => list (fn n => show (f (w, n))) [0w0, 0w3, Word.fromInt W.wordSize, 0w200])
        [W.<<, W.>>, W.~>>]) )) samples
  val () = line "from" [show (W.fromLarge 0wxFEDCBA9876543210), show (W.fromLargeInt ~0x1FEDCBA9876543210),
    try (option show) W.fromString (LargeInt.fmt StringCvt.HEX (W.toLargeInt top * 2))]
end

functor CheckPack (P : PACK_WORD) =
struct
  val array = Word8Array.tabulate (17, fn i => Word8.fromInt (15 * i))
  val show = LargeWord.toString
  val final = 17 div P.bytesPerElem - 1
  val () = line "pack" (int P.bytesPerElem :: bool P.isBigEndian :: map (fn i =>
    list (fn f => try show f (array, i)) [P.subArr, P.subArrX]
    ^ list (fn f => try show f (Word8Array.vector array, i)) [P.subVec, P.subVecX]) [~1, 0, final, final + 1])
  val () = line "update" (map (fn i => try (fn () => "()") P.update (array, i, 0wx8877665544332211)) [1, final + 1]
    @ [list Word8.toString (Word8Array.foldr op :: [] array)])
end

structure Checked = CheckInt (Int)
structure Checked = CheckInt (Int32)
structure Checked = CheckWord (Word)
structure Checked = CheckWord (Word8)
structure Checked = CheckWord (Word32)
structure Checked = CheckPack (PackWord16Big)
structure Checked = CheckPack (PackWord32Little)

fun scans show scan texts =
  app (fn radix => line "scan" (map (option (pair show Substring.string) o scan radix Substring.getc o Substring.full)
    texts)) radixes
val () = scans int Int.scan ["\n 101", "~0x1f", "0X1F", "0x", "0xg", "+ 1", "789", "0w1"]
val () = scans Word.toString Word.scan [" 101", "0x1f", "0wX1F", "0wx", "0w", "0W1", "~1", "789"]
