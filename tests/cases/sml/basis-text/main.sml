(* Char, String, Substring, StringCvt and Byte. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")
fun try show f x = show (f x) handle e => exnName e
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
fun pair showA showB (a, b) = "(" ^ showA a ^ "," ^ showB b ^ ")"
val order = fn LESS => "LESS" | EQUAL => "EQUAL" | GREATER => "GREATER"
val int = Int.toString
val bool = Bool.toString
fun string s = "<" ^ String.toString s ^ ">"
val char = string o str
val huge = valOf Int.maxInt
val every = CharVector.tabulate (256, chr)
fun those test = string (implode (List.filter test (explode every)))

val () = let open Char in
  app (fn test => line "class" [those test])
    [isAlpha, isAlphaNum, isCntrl, isDigit, isGraph, isHexDigit, isLower, isPrint, isSpace, isPunct, isUpper,
     contains "hello", not o notContains "hello", fn c => toLower c <> c, fn c => toUpper c <> c];
  line "limits" [char minChar, char maxChar, int maxOrd, bool (isAscii #"\127"), bool (isAscii #"\128"),
    char (toLower #"Q"), char (toUpper #"q")];
  line "step" (map (try char chr) [~1, 65, 256, huge] @ map (try char succ) [#"a", maxChar]
    @ map (try char pred) [#"b", minChar]);
  app (fn cs => line "compare" (order (compare cs) :: map (fn f => bool (f cs)) [op <, op <=, op >, op >=]))
    [(#"a", #"\200"), (#"a", #"a"), (#"b", #"a")];
  line "fromString" (map (option char o fromString)
    ["a", "", "\n", "\\n", "\\^A", "\\^a", "\\065", "\\65", "\\256", "\\u0041", "\\u0100", "\\u41", "\\ \n\\z", "\\q",
     "\\\"", "\\"]);
  line "fromCString" (map (option char o fromCString)
    ["a", "'", "\\?", "\\'", "\\0", "\\1018", "\\400", "\\x41g", "\\x0000041", "\\x", "\\x100", "\\8", "\\v"])
end

val () = line "toString" [String.toString (substring (every, 0, 130))]
val () = line "toCString" [String.toCString (substring (every, 0, 130))]
val () = line "round trip" [bool (String.fromString (String.toString every) = SOME every),
  bool (String.fromCString (String.toCString every) = SOME every)]
val () = line "fromString" (map (option string o String.fromString) ["", "a\\tb", "a\^Db", "\\q", "a\\ \\\\q", "\^D"])

val ranges = [(0, SOME 0), (1, SOME 2), (3, SOME 0), (2, SOME 2), (~1, SOME 1), (1, SOME ~1), (0, NONE),
  (3, NONE), (4, NONE), (~1, NONE)]
val patterns = ["", "a", "ab", "b,", "c", "x", ",ab,,c,d"]
val comparands = ["", "a", "ab,,c", "ab,,c!", "b", "\200"]
fun comma c = c = #","
fun double c = if comma c then "" else implode [c, c, c]
fun reversed (a, b) = Char.compare (b, a)

val () = let open String in
  line "extract" (List.map (fn (i, n) => try string extract ("abc", i, n)) ranges);
  line "substring" (List.map (fn (i, n) => try string substring ("abc", i, getOpt (n, 1))) ranges);
  line "sub" (List.map (fn i => try char sub ("abc", i)) [~1, 0, 2, 3, huge]);
  app (fn ss => line "concat" [string (concat ss), string (concatWith ", " ss)]) [[], [""], ["a"], ["a", "", "bc"]];
  app (fn s =>
    ( line "string" [int (size s), list char (explode s), string (map Char.toUpper s), string (translate double s),
        list string (tokens comma s), list string (fields comma s)]
    ; line "find" (List.map (fn test => list (fn p => bool (test p s)) patterns) [isPrefix, isSubstring, isSuffix])
    ; line "compare" [list (fn t => order (compare (s, t))) comparands,
        list (fn t => order (collate reversed (s, t))) comparands,
        list (fn f => bool (f (s, "ab,,c"))) [op <, op <=, op >, op >=]] ))
    ["", "ab,,c", ",a,"]
end

val () = let
  open Substring
  fun part ss = let val (s, i, n) = base ss in int i ^ "<" ^ String.substring (s, i, n) ^ ">" end
  val parts = pair part part
  val quote = fn s => "<" ^ s ^ ">"
  val abc = substring ("_abc_", 1, 3)
in
  line "extract" (map (fn (i, n) => try part extract ("abc", i, n)) ranges);
  line "slice" (map (fn (i, n) => try part slice (abc, i, n)) ranges);
  List.app (fn i => line "cut" [try char sub (abc, i), try parts splitAt (abc, i), try part (fn i => triml i abc) i,
    try part (fn i => trimr i abc) i]) [~1, 0, 2, 3, 4];
  line "span" (map (try part span) [(trimr 2 abc, triml 2 abc), (triml 2 abc, trimr 2 abc), (abc, full "other")]);
  List.app (fn ss => line "concat" [quote (concat ss), quote (concatWith ", " ss)]) [[], [abc], [full "", abc, abc]];
  List.app (fn ss =>
    ( line "substring" [int (size ss), bool (isEmpty ss), quote (string ss), option char (first ss),
        option (pair char part) (getc ss), list char (explode ss), quote (translate double ss),
        list part (tokens comma ss), list part (fields comma ss)]
    ; line "find" (map (fn test => list (fn p => bool (test p ss)) patterns) [isPrefix, isSubstring, isSuffix])
    ; line "position" (map (fn p => parts (position p ss)) patterns)
    ; line "split" (map (fn f => parts (f Char.isAlpha ss)) [splitl, splitr]
        @ map (fn f => part (f Char.isAlpha ss)) [takel, taker, dropl, dropr])
    ; line "compare" [list (fn t => order (compare (ss, full t))) comparands,
        list (fn t => order (collate reversed (ss, full t))) comparands]
    ; app (print o str) ss
    ; line " fold" [implode (foldl op :: [] ss), implode (foldr op :: [] ss)] ))
    [substring ("xy", 1, 0), substring ("xab,,cx", 1, 5), full ",a,"]
end

val () = let
  open StringCvt
  val getc = Substring.getc
  val rest = string o Substring.string
in
  line "pad" (map (fn n => padLeft #"." n "ab" ^ "|" ^ padRight #"." n "ab") [~1, 2, 5]);
  app (fn s => line "read" [pair string rest (splitl Char.isAlpha getc s), string (takel Char.isAlpha getc s),
    rest (dropl Char.isAlpha getc s), rest (skipWS getc s), option (pair string rest) (String.scan getc s),
    option (pair char rest) (Char.scan getc s), option (pair bool rest) (Bool.scan getc s)])
    (map Substring.full ["", " \t\ntrue!", "aWordThatOutgrowsTheFirstBuffer\\065\nrest"])
end

val () = let
  open Byte
  val array = Word8Array.array (5, charToByte #".")
  fun pack i = try (fn () => "()") packString (array, i, Substring.extract ("_ab", 1, NONE))
in
  line "Byte" ([char (byteToChar 0w200), bytesToString (Word8Vector.map (fn b => b + 0w1) (stringToBytes "HAL")),
    unpackStringVec (Word8VectorSlice.slice (stringToBytes "abc", 1, NONE))]
    @ map pack [~1, 0, 3, 4] @ [unpackString (Word8ArraySlice.slice (array, 1, NONE))])
end
