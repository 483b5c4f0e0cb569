(* Real, Math, IEEEReal and PackReal. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
val int = Int.toString
val bool = Bool.toString
val exact = Real.fmt StringCvt.EXACT
val big = LargeInt.toString
val nan = Real.posInf - Real.posInf
val modes = [IEEEReal.TO_NEAREST, IEEEReal.TO_NEGINF, IEEEReal.TO_POSINF, IEEEReal.TO_ZERO]
val halves = [~2.5, ~1.5, ~0.75, 0.25, 0.5, 1.5, 2.5, 3.0, 1E15 + 0.5]
val odd = [1.25, ~1234.5678, 1E~7, 1.5E22, 0.1, Real.maxFinite, Real.minNormalPos, Real.posInf, Real.negInf, nan]

val () = line "EXACT" (map exact odd)
val () = line "toString" (map Real.toString [1.25, ~1234.5678, 1.5E~7, 1.5E22, 1.0 / 3.0, Real.posInf, nan])
val () = app (fn n => line "SCI" (map (Real.fmt (StringCvt.SCI n)) odd)) [NONE, SOME 1, SOME 20]
val () = app (fn n => line "FIX" (map (Real.fmt (StringCvt.FIX n)) (List.take (odd, 5)))) [NONE, SOME 1, SOME 20]
val () = line "Size"
  (map (try (fn _ => "") Real.fmt) [StringCvt.SCI (SOME ~1), StringCvt.FIX (SOME ~1), StringCvt.GEN (SOME 0)])
fun scanned text =
  option (fn (x, rest) => exact x ^ "|" ^ Substring.string rest) (Real.scan Substring.getc (Substring.full text))
val () = line "scan" (map scanned [" +1.50x", "-.5e~1", "1e", "2E+", "00012E3", "1e400", "e5", ""])
val () = line "round trip"
  (map (fn x => bool (Real.== (valOf (Real.fromString (exact x)), x))) (Real.minPos :: List.take (odd, 7)))

val () = app (fn (name, f) => line name (map (try int f) (halves @ [1E19, Real.posInf, nan])))
  [("floor", floor), ("ceil", ceil), ("trunc", trunc), ("round", round)]
val () = app (fn (name, f) => line name (map (exact o abs o f) (1E300 :: halves)))
  [("realFloor", Real.realFloor), ("realCeil", Real.realCeil), ("realTrunc", Real.realTrunc),
  ("realRound", Real.realRound)]
val () = app (fn mode => line "toLargeInt"
  (map (try big (Real.toLargeInt mode)) [~2.5, 0.75, 3.5, ~1E25, Real.posInf, nan])) modes
val () = line "fromLargeInt"
  (map (exact o Real.fromLargeInt) [0, ~3, 9007199254740993, IntInf.pow (10, 30), IntInf.pow (2, 1024)])
val () = line "toManExp"
  (map (fn x => let val {man, exp} = Real.toManExp x in exact man ^ "*" ^ int exp end) [1.0, ~48.0, Real.minPos])
val () =
  line "fromManExp" (map (fn exp => exact (Real.fromManExp {man = 0.75, exp = exp})) [4, 1024, 1025, ~1072, ~2000])
val () =
  line "split" (map (fn x => let val {whole, frac} = Real.split x in exact whole ^ "+" ^ exact frac end) [3.25, ~7.5])
val () = line "nextAfter"
  (map (exact o Real.nextAfter) [(1.0, 2.0), (1.0, 0.0), (~1.0, 0.0), (Real.maxFinite, Real.posInf), (2.0, 2.0)])
val () = line "rem" (map (exact o Real.rem) [(7.5, 2.0), (~7.5, 2.0), (1.0, 0.0), (3.0, Real.posInf)])
val () = line "fused" [exact (Real.*+ (2.0, 3.0, 4.0)), exact (Real.*- (2.0, 3.0, 4.0))]

val pairs = [(1.0, 2.0), (2.0, 1.0), (0.0, ~0.0), (1.0, nan)]
val () = app (fn (name, f) => line name (map (bool o f) pairs))
  [("==", Real.==), ("!=", Real.!=), ("?=", Real.?=), ("<=", Real.<=), (">", Real.>), ("unordered", Real.unordered)]
val () = line "compare" (map (try (fn LESS => "<" | EQUAL => "=" | GREATER => ">") Real.compare) pairs)
val () =
  line "min max" (map exact [Real.min (1.0, nan), Real.min (nan, 2.0), Real.max (1.0, 2.0), Real.copySign (3.0, ~0.0)])
val () = line "sign" (map (try int Real.sign) [~2.0, ~0.0, 3.0, nan] @ map (bool o Real.signBit) [~0.0, 0.0])
val class =
  fn IEEEReal.NAN => "nan" | IEEEReal.INF => "inf" | IEEEReal.ZERO => "zero" | IEEEReal.NORMAL => "normal" | _ => "sub"
val () = line "class" (map (class o Real.class) [nan, Real.negInf, ~0.0, Real.minNormalPos, Real.minNormalPos / 2.0])
val () = line "checkFloat" (map (try exact Real.checkFloat) [1.0, Real.negInf, nan])
val () = line "decimal" (map (option IEEEReal.toString o IEEEReal.fromString) ["0012.3400e2", "~0.5", "0e9", "x"])
val () = line "fromDecimal"
  (map (fn digits => option exact (Real.fromDecimal {class = IEEEReal.NORMAL, sign = true, digits = digits, exp = 2}))
  [[1, 2, 5], [10]])

val () = line "Math" (map (fn f => Real.fmt (StringCvt.FIX (SOME 10)) (f 0.5))
  let open Math in [sqrt, sin, cos, tan, asin, acos, atan, exp, ln, log10, sinh, cosh, tanh, fn x => atan2 (x, ~e),
    fn x => pow (pi, x)] end)
val () = line "pow" (map (exact o Math.pow) [(nan, 0.0), (~8.0, 0.5), (0.0, ~1.0), (~2.0, 3.0)])

val hex = Word8Vector.foldr (fn (byte, text) => Word8.toString byte ^ "." ^ text) ""
val room = Word8Array.array (17, 0w0)
val () = PackRealLittle.update (room, 1, ~0.1)
val () = line "PackReal"
  [hex (PackRealBig.toBytes ~0.1), hex (Word8Array.vector room), exact (PackRealLittle.subArr (room, 1)),
  exact (PackRealBig.fromBytes (PackRealBig.toBytes 1E100))]
