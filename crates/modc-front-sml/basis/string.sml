signature STRING =
sig
  eqtype string
  eqtype char

  val maxSize : int
  val size : string -> int
  val sub : string * int -> char
  val extract : string * int * int option -> string
  val substring : string * int * int -> string
  val ^ : string * string -> string
  val concat : string list -> string
  val concatWith : string -> string list -> string
  val str : char -> string
  val implode : char list -> string
  val explode : string -> char list
  val map : (char -> char) -> string -> string
  val translate : (char -> string) -> string -> string
  val tokens : (char -> bool) -> string -> string list
  val fields : (char -> bool) -> string -> string list
  val isPrefix : string -> string -> bool
  val isSubstring : string -> string -> bool
  val isSuffix : string -> string -> bool

  val compare : string * string -> order
  val collate : (char * char -> order) -> string * string -> order
  val < : string * string -> bool
  val <= : string * string -> bool
  val > : string * string -> bool
  val >= : string * string -> bool

  val toString : string -> Builtin.string
  val scan : (Builtin.char, 'a) StringCvt.reader -> (string, 'a) StringCvt.reader
  val fromString : Builtin.string -> string option
  val toCString : string -> Builtin.string
  val fromCString : Builtin.string -> string option
end

structure String : STRING =
struct
  type string = string
  type char = char

  val maxSize = Bounds.maxLength
  val size = size
  val sub = Bytes.char
  val substring = substring
  val op ^ = op ^
  val concat = concat
  val str = str
  val implode = implode
  val explode = explode
  val map = CharVector.map
  val collate = CharVector.collate

  fun extract (s, start, count) = Bytes.between (s, start, start + Bounds.sliceLength (size s, start, count))
  fun concatWith separator strings = Bytes.join (separator, strings)
  fun translate f s = StringRange.translate (f, s, 0, size s)

  structure Split = Splitting (type piece = string val cut = Bytes.between)
  fun tokens isDelimiter s = Split.tokens (isDelimiter, s, 0, size s)
  fun fields isDelimiter s = Split.fields (isDelimiter, s, 0, size s)

  fun isPrefix pattern s = StringRange.isPrefix (pattern, s, 0, size s)
  fun isSubstring pattern s = StringRange.isSubstring (pattern, s, 0, size s)
  fun isSuffix pattern s = StringRange.isSuffix (pattern, s, 0, size s)

  fun isPlain (c : char) : bool = Ascii.isPrint c andalso c <> #"\\" andalso c <> #"\""
  fun toString s = if (Hint.outOfLine (); CharVector.all isPlain s) then s else translate Escapes.showSml s
  fun toCString s = translate Escapes.showC s

  fun imploded (SOME (chars, rest) : (char list * 'a) option) : (string * 'a) option = SOME (implode chars, rest)
    | imploded NONE = NONE

  fun scan getc source = imploded (Escapes.scanSmlString getc source)
  fun fromString s = StringCvt.scanString scan s
  fun fromCString s = StringCvt.scanString (fn getc => imploded o Escapes.scanCString getc) s

  val compareBytes = _prim "compare_strings" : string * string -> int

  fun compare (a, b) =
    let val sign = compareBytes (a, b)
    in if sign < 0 then LESS else if sign = 0 then EQUAL else GREATER end

  val op < = _prim "string_less" : string * string -> bool
  val op <= = _prim "string_less_or_equal" : string * string -> bool
  val op > = _prim "string_greater" : string * string -> bool
  val op >= = _prim "string_greater_or_equal" : string * string -> bool
end
