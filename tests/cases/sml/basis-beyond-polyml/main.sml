(* What Poly/ML 5.7.1 cannot confirm, because it lacks the structure or departs from the specification. Each check says
   what the specification demands, most by comparison with IntInf. *)

fun report name (checks : (string * bool) list) =
  case List.filter (not o #2) checks of
    [] => print (name ^ ": " ^ Int.toString (length checks) ^ " hold\n")
  | failed => print (name ^ " fails " ^ String.concatWith ", " (map #1 failed) ^ "\n")

datatype 'a outcome = Gives of 'a | Raises of string
fun run f x = Gives (f x) handle e => Raises (exnName e)
fun power n = IntInf.pow (2, n)
val radixes = [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX]
fun within (least, limit) (n : IntInf.int) = if least <= n andalso n < limit then n else raise Overflow
val asInt = within (~ (power 62), power 62)

(* An operation on `samples` must give what `fit` makes of the exact result. *)
functor Model (type t val exact : t -> IntInf.int val samples : t list val fit : IntInf.int -> IntInf.int) =
struct
  fun each test = List.all test samples
  fun same (f, model) = each (fn a => run f a = run model (exact a))
  fun unary (f, model) = same (exact o f, fit o model)
  fun relation (f, model) = each (fn a => same (fn b => f (a, b), fn b => model (exact a, b)))
  fun binary (f, model) = relation (exact o f, fit o model)
end

functor CheckInt (I : INTEGER) =
struct
  val limit = power (valOf I.precision - 1)
  structure M = Model
    (type t = I.int
     val exact = I.toLarge
     val samples = map I.fromLarge [~limit, ~ (limit div 2), ~7, ~1, 0, 2, limit div 2, limit - 1]
     val fit = within (~limit, limit))
  open M
  val () = report ("Int" ^ Int.toString (valOf I.precision))
    [("limits", map (I.toLarge o valOf) [I.minInt, I.maxInt] = [~limit, limit - 1]),
     ("fromLarge", List.all (fn n => run (I.toLarge o I.fromLarge) n = Raises "Overflow")
       [limit, ~limit - 1, power 64, ~ (power 64) - 1]),
     ("arithmetic", List.all binary [(I.+, op +), (I.-, op -), (I.*, op * ), (I.div, op div), (I.mod, op mod),
       (I.quot, IntInf.quot), (I.rem, IntInf.rem), (I.min, IntInf.min), (I.max, IntInf.max)]),
     ("signs", List.all unary [(I.~, ~), (I.abs, abs)] andalso same (I.sign, IntInf.sign)),
     ("order", relation (I.compare, IntInf.compare) andalso List.all relation
       [(I.<, op <), (I.<=, op <=), (I.>, op >), (I.>=, op >=), (op =, op =), (I.sameSign, IntInf.sameSign)]),
     ("toInt", same (I.toLarge o I.fromInt o I.toInt, asInt)),
     ("text", List.all (fn radix => same (I.fmt radix, IntInf.fmt radix)
       andalso each (fn n => StringCvt.scanString (I.scan radix) (I.fmt radix n) = SOME n)) radixes),
     ("fromString", List.all (fn n => run I.fromString (IntInf.toString n) = Raises "Overflow") [limit, ~limit - 1])]
end

functor CheckWord (W : WORD) =
struct
  val limit = power W.wordSize
  fun signed n = if n < limit div 2 then n else n - limit
  structure M = Model
    (type t = W.word
     val exact = W.toLargeInt
     val samples = map W.fromLargeInt [0, 3, limit div 4, limit div 2, ~ (limit div 4) - 1, ~1]
     fun fit n = n mod limit)
  open M
  fun shift (f, model) =
    List.all (fn n => unary (fn w => f (w, n), fn w => model (w, n))) [0w0, 0w3, Word.fromInt W.wordSize, 0w200]
  val () = report ("Word" ^ Int.toString W.wordSize)
    [("arithmetic", List.all binary [(W.+, op +), (W.-, op -), (W.*, op * ), (W.div, op div), (W.mod, op mod),
       (W.min, IntInf.min), (W.max, IntInf.max), (W.andb, IntInf.andb), (W.orb, IntInf.orb), (W.xorb, IntInf.xorb)]),
     ("negation", List.all unary [(W.~, ~), (W.notb, IntInf.notb)]),
     ("shifts",
      List.all shift [(W.<<, IntInf.<<), (W.>>, IntInf.~>>), (W.~>>, fn (w, n) => IntInf.~>> (signed w, n))]),
     ("order", relation (W.compare, IntInf.compare)
       andalso List.all relation [(W.<, op <), (W.<=, op <=), (W.>, op >), (W.>=, op >=), (op =, op =)]),
     ("conversions", List.all same [(Int.toLarge o W.toInt, asInt), (Int.toLarge o W.toIntX, asInt o signed),
       (W.toLargeIntX, signed), (LargeWord.toLargeInt o W.toLarge, fn n => n),
       (LargeWord.toLargeIntX o W.toLargeX, signed)]),
     ("from", map W.toLargeInt [W.fromInt ~1, W.fromLarge 0wxFFFFFFFFFFFFFFFF, W.fromLargeInt (~ (power 70) - 1)]
       = [limit - 1, limit - 1, limit - 1]),
     ("text", List.all (fn radix => same (W.fmt radix, IntInf.fmt radix)
       andalso each (fn w => StringCvt.scanString (W.scan radix) (W.fmt radix w) = SOME w)) radixes),
     ("fromString", run W.fromString (IntInf.fmt StringCvt.HEX limit) = Raises "Overflow")]
end

structure Checked = CheckInt (Int8)
structure Checked = CheckInt (Int64)
structure Checked = CheckWord (Word16)
structure Checked = CheckWord (Word64)

val () = report "sizes"
  [("Int16", Int16.minInt = SOME ~32768 andalso run (fn n => n + 1) (32767 : Int16.int) = Raises "Overflow"),
   ("Int31", Int31.minInt = SOME ~0x40000000 andalso Int31.maxInt = SOME 0x3FFFFFFF),
   ("Word31", Word31.toIntX 0wx40000000 = ~0x40000000 andalso Word31.notb 0w0 = 0wx7FFFFFFF),
   ("Word8", Word8.toLargeX 0wx80 = 0wxFFFFFFFFFFFFFF80)]

val () = let
  val bytes = Word8Array.array (16, 0w0)
in
  PackWord64Big.update (bytes, 1, 0wxF102030405060708);
  report "packing"
    [("64", PackWord64Little.subVecX (Word8Array.vector bytes, 1) = 0wx08070605040302F1),
     ("8", PackWord8Big.subArrX (bytes, 8) = 0wxFFFFFFFFFFFFFFF1 andalso PackWord8Little.subArr (bytes, 8) = 0wxF1)]
end

val huge = valOf Int.maxInt
fun refuses f = run (ignore o f) () = Raises "Subscript"
val () = report "wild indices"
  [("List", List.all (fn f => refuses (fn () => f ([1], ~huge - 1))) [List.take, List.drop]),
   ("String", refuses (fn () => String.extract ("abc", 1, SOME huge))),
   ("Substring", refuses (fn () => Substring.slice (Substring.full "abc", 1, SOME huge))),
   ("VectorSlice", refuses (fn () => VectorSlice.slice (vector [1, 2], 1, SOME huge))),
   ("Array", refuses (fn () => Array.copyVec {src = vector [1], dst = Array.array (1, 0), di = huge})),
   ("Array2", refuses (fn () => Array2.sub (Array2.array (2, 2, 0), huge, 1))),
   ("PackWord", refuses (fn () => PackWord32Big.subArr (Word8Array.array (8, 0w0), huge)))]

val () = let
  fun moved (from, to) =
    let
      val a = Array2.fromList [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
      val region = {base = a, row = #1 from, col = #2 from, nrows = SOME 2, ncols = SOME 2}
    in
      Array2.copy {src = region, dst = a, dst_row = #1 to, dst_col = #2 to};
      rev (Array2.fold Array2.RowMajor op :: [] a)
    end
in
  report "Array2"
    [("empty", Array2.dimensions (Array2.fromList []) = (0, 0)),
     ("too large", run (ignore o Array2.array) (huge, 2, 0) = Raises "Size"),
     ("overlap", map moved [((0, 0), (1, 1)), ((1, 1), (0, 0)), ((0, 0), (0, 1))]
       = [[1, 2, 3, 4, 1, 2, 7, 4, 5], [5, 6, 3, 8, 9, 6, 7, 8, 9], [1, 1, 2, 4, 4, 5, 7, 8, 9]])]
end

(* The choices that docs/basis.md lists. *)
val () = report "choices"
  [("quote", Char.fromString "\"" = NONE andalso String.fromString "a\"b" = SOME "a"),
   ("gaps", String.fromString "\\ \\" = SOME "" andalso String.fromString "\\ \\\^D" = SOME ""),
   ("exnName", let exception Alias = Chr in exnName Alias = "Chr" end),
   ("exnMessage", map exnMessage [Fail "x", Div] = ["Fail: x", "Div"]),
   ("monomorphic", Vector.length (Int16Vector.fromList [1, 2]) = 2
     andalso Array.sub (Word64Array.array (1, 0wxFFFFFFFFFFFFFFFF), 0) = 0wxFFFFFFFFFFFFFFFF)]

val () = report "rare sizes"
  [("Word5", (0w31 : Word5.word) + 0w2 = 0w1 andalso Word5.toIntX 0w16 = ~16 andalso Word1.notb 0w0 = 0w1),
   ("Int3", (3 : Int3.int) - 1 = 2 andalso ((3 + 1 : Int3.int; false) handle Overflow => true)
     andalso Int1.minInt = SOME ~1)]
