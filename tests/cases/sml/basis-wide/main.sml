structure W = WideString
structure S = WideSubstring
fun line label items = print (label ^ ": " ^ String.concatWith " " items ^ "\n")
val show = W.toString
val text : W.string = "a\u20ACb,\233,,z"
val last = WideChar.maxChar

val () = line "size" (map Int.toString [W.size text, WideChar.ord (W.sub (text, 1)), WideChar.ord last])
val () = line "show" [show text, W.toCString (W.^ (text, W.str last)), show (W.map WideChar.toUpper text)]
val () = line "scan" (map (fn s => getOpt (Option.map show s, "none"))
  [W.fromString "\\U0001F600\\ \\x", W.fromString "\\U00110000", W.fromCString "\\x100\\u0101\"", W.fromString "\\256"])
val () = line "split" (map show (W.fields (fn c => c = #",") text @ W.tokens (WideChar.contains ",\u20AC") text))

fun kind ("" : W.string) = "empty" | kind "\u0100" = "wide" | kind "\000\000\001\000" = "four" | kind _ = "other"
fun sign (#"\u20AC" : WideChar.char) = "euro" | sign #"$" = "dollar" | sign _ = "none"
val () = line "match" (map kind ["", W.str (WideChar.chr 256), "\000\000\001\000", "a"] @ map sign (W.explode "$\u20ACx"))
val () = line "order" (map Bool.toString
  [text < "a\u2100", "\255" < ("\u0100" : W.string), last > #"a", W.compare (text, text) = EQUAL,
   W.isSubstring "\u20ACb" text, W.isSuffix ",z" text, not (W.isSubstring "\u0100" "\001\000"), not (WideChar.isAlpha #"\233")])

val (front, back) = S.position "," (S.full text)
val () = line "substring" (map (show o S.string)
  [front, S.triml 1 back, S.taker WideChar.isAlpha back, S.span (S.triml 1 front, S.trimr 3 back)])

val cells = WideCharArray.array (4, #"\u0416")
val () = WideCharArraySlice.copyVec {src = front, dst = cells, di = 1}
val grid = WideCharArray2.fromList [[#"a", #"\u0100"], [#"b", #"c"]]
val () = line "array" (map show [WideCharArray.vector cells, WideCharArray2.column (grid, 1)])
val () = line "range" [(ignore (W.sub (text, 8)); "none") handle Subscript => "Subscript",
                       (ignore (WideChar.succ last); "none") handle Chr => "Chr"]
val () = line "narrow" (map (fn s => getOpt (Option.map String.toString s, "none"))
  [String.fromString "\\U00000041", String.fromString "\\u0100", String.fromCString "\\q", String.fromCString "a\"\\u0042"])
val () = line "path" (map OS.Path.concat [("a/", ""), ("/", ""), ("a", ""), ("a//", ""), ("a/", "b")])
