(* A code point of Unicode. As in MLton, only the characters of ASCII have a class or a case. *)

structure WideChar : CHAR =
struct
  val minChar : widechar = #"\000"
  val maxOrd = 0x10FFFF
  val unchecked = _prim "identity" : int -> widechar
  val maxChar = unchecked maxOrd

  val code = _prim "identity" : widechar -> int
  fun fromCode (n : int) : widechar = if Bounds.below (n, maxOrd + 1) then unchecked n else raise Chr
  fun succ (c : widechar) : widechar = fromCode (code c + 1)
  fun pred (c : widechar) : widechar = fromCode (code c - 1)

  fun contains (s : widestring) (c : widechar) : bool = WideCharVector.exists (fn other => other = c) s
  fun notContains (s : widestring) (c : widechar) : bool = not (contains s c)

  fun has (test : char -> bool, c : widechar) : bool = code c < 128 andalso test (chr (code c))
  fun isAscii (c : widechar) : bool = has (Char.isAscii, c)
  fun isAlpha (c : widechar) : bool = has (Char.isAlpha, c)
  fun isAlphaNum (c : widechar) : bool = has (Char.isAlphaNum, c)
  fun isCntrl (c : widechar) : bool = has (Char.isCntrl, c)
  fun isDigit (c : widechar) : bool = has (Char.isDigit, c)
  fun isGraph (c : widechar) : bool = has (Char.isGraph, c)
  fun isHexDigit (c : widechar) : bool = has (Char.isHexDigit, c)
  fun isLower (c : widechar) : bool = has (Char.isLower, c)
  fun isPrint (c : widechar) : bool = has (Char.isPrint, c)
  fun isSpace (c : widechar) : bool = has (Char.isSpace, c)
  fun isPunct (c : widechar) : bool = has (Char.isPunct, c)
  fun isUpper (c : widechar) : bool = has (Char.isUpper, c)

  fun toLower (c : widechar) : widechar = if isUpper c then unchecked (code c + 32) else c
  fun toUpper (c : widechar) : widechar = if isLower c then unchecked (code c - 32) else c

  val toString = WideEscapes.showSml
  val toCString = WideEscapes.showC
  val scan = WideEscapes.scanSml
  fun fromString (s : string) : widechar option = StringCvt.scanString scan s
  fun fromCString (s : string) : widechar option = StringCvt.scanString WideEscapes.scanC s

  val ord = code
  val chr = fromCode
  fun compare (a : widechar, b : widechar) : order = Int.compare (code a, code b)
  val op < = _prim "int_less" : widechar * widechar -> bool
  val op <= = _prim "int_less_or_equal" : widechar * widechar -> bool
  val op > = _prim "int_greater" : widechar * widechar -> bool
  val op >= = _prim "int_greater_or_equal" : widechar * widechar -> bool

  type char = widechar
  type string = widestring
end
