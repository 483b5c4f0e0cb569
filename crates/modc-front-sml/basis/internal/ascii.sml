(* What scanning and formatting must know of characters. Char itself depends on them. *)

structure Ascii =
struct
  val code = _prim "identity" : char -> int
  (* The code must be from 0 to 255. *)
  val fromCode = _prim "identity" : int -> char

  val subtract = _prim "word_sub" : int * int -> int
  val orb = _prim "word_or" : int * int -> int

  (* Branches on text are hard to predict, so each class takes as few as it can. *)
  fun isAmong (c : char, first : char, count : int) : bool = Bounds.below (subtract (code c, code first), count)

  fun isSpace (c : char) : bool = c <= #" " andalso (c = #" " orelse isAmong (c, #"\t", 5))
  fun isPrint (c : char) : bool = isAmong (c, #" ", 95)
  fun isDigit (c : char) : bool = isAmong (c, #"0", 10)
  fun isUpper (c : char) : bool = isAmong (c, #"A", 26)
  fun isLower (c : char) : bool = isAmong (c, #"a", 26)
  fun isAlpha (c : char) : bool = isLower (fromCode (orb (code c, 32)))

  fun toLower (c : char) : char = if isUpper c then fromCode (code c + 32) else c

  fun digit (value : int) : char = fromCode (if value < 10 then value + 48 else value + 55)

  (* The value of a hexadecimal digit, or 16. *)
  fun digitValue (c : char) : int =
    if #"0" <= c andalso c <= #"9" then code c - 48
    else if #"a" <= c andalso c <= #"f" then code c - 87
    else if #"A" <= c andalso c <= #"F" then code c - 55
    else 16
end
