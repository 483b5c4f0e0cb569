(* What scanning and formatting must know of characters. Char itself depends on them. *)

structure Ascii =
struct
  val code = _prim "identity" : char -> int
  (* The code must be from 0 to 255. *)
  val fromCode = _prim "identity" : int -> char

  fun isSpace (c : char) : bool = c = #" " orelse (#"\t" <= c andalso c <= #"\r")
  fun isPrint (c : char) : bool = #" " <= c andalso c <= #"~"
  fun isUpper (c : char) : bool = #"A" <= c andalso c <= #"Z"
  fun toLower (c : char) : char = if isUpper c then fromCode (code c + 32) else c

  fun digit (value : int) : char = fromCode (if value < 10 then value + 48 else value + 55)

  (* The value of a hexadecimal digit, or 16. *)
  fun digitValue (c : char) : int =
    if #"0" <= c andalso c <= #"9" then code c - 48
    else if #"a" <= c andalso c <= #"f" then code c - 87
    else if #"A" <= c andalso c <= #"F" then code c - 55
    else 16
end
