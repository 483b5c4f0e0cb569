(* What the runtime copies, searches and compares in bulk, against the same done one element at a time. *)
fun check name holds = print (name ^ (if holds then ": ok\n" else ": WRONG\n"))
val seed = ref 7
fun random bound = (seed := !seed * 1021 mod 1048573; !seed mod bound)
fun times (n, test) = List.all (fn _ => test ()) (List.tabulate (n, ignore))
fun items v = Vector.foldr op :: [] v
fun part (xs, start, count) = List.take (List.drop (xs, start), count)

(* Within one array, and between sequences of each kind. *)
functor Copies (type t val name : string val make : int -> t val same : t * t -> bool) =
struct
  fun once () =
    let
      val size = 1 + random 40
      val model = List.tabulate (size, fn _ => make (random 1000))
      val (array, count) = (Array.fromList model, random (size + 1))
      val (from, to) = (random (size - count + 1), random (size - count + 1))
      val moved = part (model, from, count)
      val old = Array.sub (array, Int.min (to, size - 1))
      val () = ArraySlice.copy {src = ArraySlice.slice (array, from, SOME count), dst = array, di = to}
      val new = Array.sub (array, Int.min (to, size - 1))
      val after = List.take (model, to) @ moved @ List.drop (model, to + count)
      val vector = Array.vector array
      val joined = Vector.concat [Vector.fromList model, VectorSlice.vector (VectorSlice.slice (vector, to, NONE))]
    in
      Array.copyVec {src = Vector.fromList model, dst = array, di = 0};
      ListPair.allEq same
        ( [old, new] @ items joined @ items (Vector.update (vector, 0, old)) @ items (Array.vector array)
        , map (fn xs => List.nth (xs, Int.min (to, size - 1))) [model, after] @ model @ List.drop (after, to)
          @ old :: tl after @ model )
    end

  val () = check name (times (25, once))
end

functor Equal (eqtype t val name : string val make : int -> t) =
  Copies (type t = t val name = name val make = make val same = op =)

structure A = Equal (type t = int val name = "int" fun make n = n)
structure A = Equal (type t = string val name = "string" val make = Int.toString)
structure A = Equal (type t = Word8.word val name = "Word8" val make = Word8.fromInt)
structure A = Equal (type t = Word32.word val name = "Word32" val make = Word32.fromInt)
structure A = Equal (type t = int * bool val name = "int * bool" fun make n = (n, n < 500))
structure A =
  Equal (type t = Word8.word * Word64.word val name = "padded" fun make n = (Word8.fromInt n, Word64.fromInt n))
structure A = Copies (type t = real val name = "real" val make = real val same = Real.==)
structure A = Copies (type t = int -> int val name = "closure" fun make n m = n + m fun same (f, g) = f 1 = (g 1 : int))

val () = check "equal vectors with padding"
  let fun make () = Vector.tabulate (20, fn i => (Word8.fromInt i, Word64.fromInt i))
  in Vector.concat [make (), make ()] = Vector.tabulate (40, fn i => Vector.sub (make (), i mod 20)) end

(* The only way to the young lists is through an array that is too large to be young. *)
val () = check "young elements in an old array"
  let
    val old = Array.array (200000, [] : int list)
    fun store k = Array.copyVec {src = Vector.tabulate (40, fn i => [40 * k + i]), dst = old, di = 40 * k}
    fun isIntact i = Array.sub (old, i) = [i]
  in
    List.app store (List.tabulate (10, fn k => k));
    ignore (Array.array (1500000, 0));
    List.all isIntact (List.tabulate (400, fn i => i))
  end

fun text most = implode (List.tabulate (random most, fn _ => String.sub ("aab\000\200", random 5)))
fun slice s = let val start = random (size s + 1) in Substring.substring (s, start, random (size s - start + 1)) end
fun startsWith (pattern, chars) = size pattern <= length chars andalso List.take (chars, size pattern) = explode pattern
fun find (pattern, chars) = if null chars orelse startsWith (pattern, chars) then 0 else 1 + find (pattern, tl chars)

val () = check "search" (times (150, fn () =>
  let
    val (pattern, within) = (text 5, slice (text 200))
    val chars = Substring.explode within
    val index = find (pattern, chars)
  in
    Substring.size (#1 (Substring.position pattern within)) = index
    andalso Substring.isSubstring pattern within = startsWith (pattern, List.drop (chars, index))
    andalso Substring.isPrefix pattern within = startsWith (pattern, chars)
    andalso Substring.isSuffix pattern within = startsWith (implode (rev (explode pattern)), rev chars)
  end))

val () = check "compare" (times (300, fn () =>
  let val (a, b) = (slice (text 9), slice (text 9))
  in Substring.compare (a, b) = List.collate Char.compare (Substring.explode a, Substring.explode b) end))

val () = check "short moves" (times (300, fn () =>
  let
    val model = List.tabulate (30, fn _ => chr (random 256))
    val (array, count) = (CharArray.fromList model, random 20)
    val (from, to) = (random 10, random 10)
  in
    CharArraySlice.copy {src = CharArraySlice.slice (array, from, SOME count), dst = array, di = to};
    explode (CharArray.vector array) = List.take (model, to) @ part (model, from, count) @ List.drop (model, to + count)
  end))

val () = check "fill" (List.all (fn n =>
  Word8Array.all (fn w => w = 0w0) (Word8Array.array (n, 0w0))
  andalso Word8Array.foldl (fn (w, sum) => sum + Word8.toInt w) 0 (Word8Array.array (n, 0w201)) = 201 * n
  andalso explode (CharArray.vector (CharArray.array (n, #"z"))) = List.tabulate (n, fn _ => #"z"))
  (List.tabulate (34, fn n => n)))

fun digits (n : IntInf.int) = (if n < 10 then "" else digits (n div 10)) ^ str (chr (48 + IntInf.toInt (n mod 10)))
fun isWritten n = IntInf.toString n = digits n andalso IntInf.toString (~1 - n) = "~" ^ digits (n + 1)
fun around k = map (fn d => IntInf.pow (10, k + 1) + d) [~10, ~2, ~1, 0, 1]
val () = check "decimal" (List.all isWritten (IntInf.pow (2, 62) - 1 :: List.concat (List.tabulate (19, around))))

fun isClassed c =
  let
    fun among text = CharVector.exists (fn other => other = c) text
    val (upper, lower) = (among "ABCDEFGHIJKLMNOPQRSTUVWXYZ", among "abcdefghijklmnopqrstuvwxyz")
  in
    map (fn test => test c) [Char.isUpper, Char.isLower, Char.isAlpha, Char.isDigit, Char.isSpace, Char.isPrint]
    = [upper, lower, upper orelse lower, among "0123456789", among " \t\n\v\f\r", #" " <= c andalso c <= #"~"]
    andalso ord (Char.toLower c) = ord c + (if upper then 32 else 0)
    andalso ord (Char.toUpper c) = ord c - (if lower then 32 else 0)
  end
val () = check "classes" (List.all isClassed (List.tabulate (256, chr)))
