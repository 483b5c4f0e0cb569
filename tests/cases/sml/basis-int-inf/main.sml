(* IntInf, above all where its small and big forms meet. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
val int = Int.toString
val bool = Bool.toString
val big = IntInf.toString
val edge = IntInf.pow (2, 62)
val numbers = [0, 1, ~1, 7, ~7, edge - 1, edge, ~edge, ~edge - 1, 4 * edge - 1, 4 * edge, ~4 * edge, edge * edge + 5,
  ~3 * edge * edge]

(* Sums up a table of results, so that one line checks them all. *)
fun digest texts =
  int (foldl (fn (s, h) => CharVector.foldl (fn (c, h) => (h * 131 + ord c) mod 1000003) (h + 1) s) 0 texts)
fun table name show f = line name [digest (List.concat (map (fn a => map (fn b => try show f (a, b)) numbers) numbers))]
fun both (a, b) = big a ^ "," ^ big b

val () = app (fn (name, f) => table name big f)
  [ ("+", op +), ("-", op -), ("*", op * ), ("div", op div), ("mod", op mod), ("quot", IntInf.quot), ("rem", IntInf.rem)
  , ("min", IntInf.min), ("max", IntInf.max), ("andb", IntInf.andb), ("orb", IntInf.orb)
  , ("xorb", fn (a, b) => IntInf.xorb (abs a, abs b)) ]
val () = (table "divMod" both IntInf.divMod; table "quotRem" both IntInf.quotRem)
val () = app (fn (name, f) => table name bool f)
  [("<", op <), ("<=", op <=), (">", op >), (">=", op >=), ("=", op =), ("sameSign", IntInf.sameSign)]
val () = table "compare" (fn LESS => "<" | EQUAL => "=" | GREATER => ">") IntInf.compare
val () = table "canonical" bool (fn (a, b) => a + b - b = a andalso (b = 0 orelse a * b div b = a))
val () = app (fn (name, f) => line name (map (try big f) numbers)) [("~", ~), ("abs", abs), ("notb", IntInf.notb)]
val () = app (fn (name, f) => line name (map (try int f) numbers))
  [("sign", IntInf.sign), ("log2", IntInf.log2), ("toInt", IntInf.toInt)]
val () = app (fn (name, f) =>
  line name (map (fn n => digest (map (fn a => big (f (a, n))) numbers)) [0w0, 0w1, 0w61, 0w62, 0w63, 0w64, 0w130]))
  [("<<", IntInf.<<), ("~>>", IntInf.~>>)]
val () = line "pow"
  (map (try big IntInf.pow) [(0, 0), (0, 3), (0, ~1), (1, ~5), (~1, ~5), (~1, ~4), (5, ~1), (~3, 41), (2, 64)])
val () = line "fmt"
  (map (fn radix => IntInf.fmt radix (~5 * edge - 171)) [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX])
val () = line "fromString"
  (map (option big o IntInf.fromString) [" +12x", "-00018446744073709551616", "~4611686018427387904", "", "~", "x1"])
val () = line "hex"
  (map (option big o StringCvt.scanString (IntInf.scan StringCvt.HEX)) ["0xffFFffFFffFFffFFf", "~0X1", "0x", "g"])
val () = line "patterns" (map (fn 4611686018427387904 => "edge" | ~1 => "minus" | _ => "other") [edge, ~1, edge + 1])

(* Long enough for the recursive multiplication, division and conversions. *)
val (a, b) = (IntInf.pow (7, 9000) - 1, IntInf.pow (~11, 2501))
val () = line "long" (map (fn n => digest [big n])
  [a * b, a div b, a mod b, IntInf.quot (a, a div 9), valOf (IntInf.fromString (big a)) - a])
