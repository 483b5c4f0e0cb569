structure WideString : STRING =
struct
  structure Sub = WideSubstring

  fun show (escape : widechar -> string, s : widestring) : string = concat (List.map escape (Sub.explode (Sub.full s)))
  fun toString (s : widestring) : string = show (WideEscapes.showSml, s)
  fun toCString (s : widestring) : string = show (WideEscapes.showC, s)

  val implode = WideCharVector.fromList
  fun imploded (found : (widechar list * 'a) option) : (widestring * 'a) option =
    Option.map (fn (chars, rest) => (implode chars, rest)) found

  fun scan getc source = imploded (WideEscapes.scanSmlString getc source)
  fun fromString (s : string) : widestring option = StringCvt.scanString scan s
  fun fromCString (s : string) : widestring option =
    StringCvt.scanString (fn getc => imploded o WideEscapes.scanCString getc) s

  type string = widestring
  type char = widechar

  val maxSize = WideCharVector.maxLen
  val size = WideCharVector.length
  val sub = WideCharVector.sub
  val concat = WideCharVector.concat
  val map = WideCharVector.map
  val collate = WideCharVector.collate
  val op ^ = _prim "concat" : string * string -> string

  fun str (c : char) : string = implode [c]
  fun explode (s : string) : char list = Sub.explode (Sub.full s)
  fun extract (range : string * int * int option) : string = Sub.string (Sub.extract range)
  fun substring (range : string * int * int) : string = Sub.string (Sub.substring range)
  fun concatWith (separator : string) (strings : string list) : string =
    Sub.concatWith separator (List.map Sub.full strings)
  fun translate (f : char -> string) (s : string) : string = Sub.translate f (Sub.full s)
  fun tokens (test : char -> bool) (s : string) : string list = List.map Sub.string (Sub.tokens test (Sub.full s))
  fun fields (test : char -> bool) (s : string) : string list = List.map Sub.string (Sub.fields test (Sub.full s))
  fun isPrefix (pattern : string) (s : string) : bool = Sub.isPrefix pattern (Sub.full s)
  fun isSubstring (pattern : string) (s : string) : bool = Sub.isSubstring pattern (Sub.full s)
  fun isSuffix (pattern : string) (s : string) : bool = Sub.isSuffix pattern (Sub.full s)

  fun compare (a : string, b : string) : order =
    Int.compare ((_prim "compare_strings" : string * string -> int) (a, b), 0)
  val op < = _prim "string_less" : string * string -> bool
  val op <= = _prim "string_less_or_equal" : string * string -> bool
  val op > = _prim "string_greater" : string * string -> bool
  val op >= = _prim "string_greater_or_equal" : string * string -> bool
end
