signature CHAR =
sig
  eqtype char
  eqtype string

  val minChar : char
  val maxChar : char
  val maxOrd : int
  val ord : char -> int
  val chr : int -> char
  val succ : char -> char
  val pred : char -> char

  val compare : char * char -> order
  val < : char * char -> bool
  val <= : char * char -> bool
  val > : char * char -> bool
  val >= : char * char -> bool

  val contains : string -> char -> bool
  val notContains : string -> char -> bool
  val isAscii : char -> bool
  val toLower : char -> char
  val toUpper : char -> char
  val isAlpha : char -> bool
  val isAlphaNum : char -> bool
  val isCntrl : char -> bool
  val isDigit : char -> bool
  val isGraph : char -> bool
  val isHexDigit : char -> bool
  val isLower : char -> bool
  val isPrint : char -> bool
  val isSpace : char -> bool
  val isPunct : char -> bool
  val isUpper : char -> bool

  val toString : char -> Builtin.string
  val scan : (Builtin.char, 'a) StringCvt.reader -> (char, 'a) StringCvt.reader
  val fromString : Builtin.string -> char option
  val toCString : char -> Builtin.string
  val fromCString : Builtin.string -> char option
end

structure Char : CHAR =
struct
  type char = char
  type string = string

  val minChar = #"\000"
  val maxChar = #"\255"
  val maxOrd = 255
  val ord = ord
  val chr = chr
  fun succ c = chr (ord c + 1)
  fun pred c = chr (ord c - 1)

  fun contains s (c : char) =
    let fun loop i = i < size s andalso (Bytes.char (s, i) = c orelse loop (i + 1))
    in loop 0 end

  fun notContains s c = not (contains s c)

  val isSpace = Ascii.isSpace
  val isUpper = Ascii.isUpper
  val isPrint = Ascii.isPrint
  fun isAscii c = c <= #"\127"
  val isLower = Ascii.isLower
  val isDigit = Ascii.isDigit
  fun isHexDigit c = Ascii.digitValue c < 16
  val isAlpha = Ascii.isAlpha
  fun isAlphaNum c = isAlpha c orelse isDigit c
  fun isCntrl c = c < #" " orelse c = #"\127"
  fun isGraph c = #"!" <= c andalso c <= #"~"
  fun isPunct c = isGraph c andalso not (isAlphaNum c)

  val toLower = Ascii.toLower
  fun toUpper c = if isLower c then Ascii.fromCode (ord c - 32) else c

  val toString = Escapes.showSml
  val toCString = Escapes.showC
  val scan = Escapes.scanSml
  fun fromString s = StringCvt.scanString scan s
  fun fromCString s = StringCvt.scanString Escapes.scanC s

  fun compare (a : char, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  val op < = _prim "int_less" : char * char -> bool
  val op <= = _prim "int_less_or_equal" : char * char -> bool
  val op > = _prim "int_greater" : char * char -> bool
  val op >= = _prim "int_greater_or_equal" : char * char -> bool
end
