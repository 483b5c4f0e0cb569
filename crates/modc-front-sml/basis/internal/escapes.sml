(* Characters as they are written in the string literals of Standard ML and of C. *)

functor CharEscapes (type t val maxCode : int) :
sig
  val showSml : t -> string
  val showC : t -> string
  (* Also skips the gaps on both sides of the character. *)
  val scanSml : (char, 'a) StringCvt.reader -> (t, 'a) StringCvt.reader
  val scanC : (char, 'a) StringCvt.reader -> (t, 'a) StringCvt.reader
  (* Each reads as many characters as it can. The first fails if there is input but none of it can be read. *)
  val scanSmlString : (char, 'a) StringCvt.reader -> (t list, 'a) StringCvt.reader
  val scanCString : (char, 'a) StringCvt.reader -> (t list, 'a) StringCvt.reader
end =
struct
  type 'a input = (char, 'a) StringCvt.reader

  val code = _prim "identity" : t -> int
  val fromCode = _prim "identity" : int -> t
  fun widen (c : char) : t = fromCode (ord c)

  (* The letters that name the characters from 7 to 13. *)
  val letters = "abtnvfr"
  fun hasLetter (c : char) : bool = #"\a" <= c andalso c <= #"\r"

  fun escaped (c : char) : string = "\\" ^ str c
  fun byLetter (c : char) : string = escaped (Bytes.char (letters, ord c - 7))

  fun digits (n : int, base : int, count : int) : string =
    if count = 0 then "" else digits (n div base, base, count - 1) ^ str (Ascii.digit (n mod base))

  fun showWith (showByte : char -> string, c : t) : string =
    if code c < 256 then showByte (Ascii.fromCode (code c))
    else if code c < 0x10000 then "\\u" ^ digits (code c, 16, 4)
    else "\\U" ^ digits (code c, 16, 8)

  fun byteInSml (c : char) : string =
    if c = #"\\" orelse c = #"\"" then escaped c
    else if Ascii.isPrint c then str c
    else if hasLetter c then byLetter c
    else if c < #" " then "\\^" ^ str (chr (ord c + 64))
    else "\\" ^ digits (ord c, 10, 3)

  fun byteInC (c : char) : string =
    if c = #"\\" orelse c = #"\"" orelse c = #"?" orelse c = #"'" then escaped c
    else if Ascii.isPrint c then str c
    else if hasLetter c then byLetter c
    else "\\" ^ digits (ord c, 8, 3)

  fun showSml (c : t) : string = showWith (byteInSml, c)
  fun showC (c : t) : string = showWith (byteInC, c)

  (* Reads a character's code, of `least` to `most` digits. *)
  fun scanCode (base : int, least : int, most : int) (getc : 'a input) (source : 'a) : (t * 'a) option =
    let
      fun stop (count, code, source) = if count < least then NONE else SOME (fromCode code, source)
      fun loop (count, code, source) =
        if code > maxCode then NONE
        else if count = most then stop (count, code, source)
        else
          case getc source of
            SOME (c, rest) =>
              if Ascii.digitValue c < base then loop (count + 1, code * base + Ascii.digitValue c, rest)
              else stop (count, code, source)
          | NONE => stop (count, code, source)
    in
      loop (0, 0, source)
    end

  (* Reads the escapes that both languages have, given the character after the backslash. *)
  fun scanCommon (getc : 'a input) (c : char, rest : 'a) : (t * 'a) option =
    let
      fun letter i =
        if i = size letters then NONE
        else if Bytes.char (letters, i) = c then SOME (fromCode (i + 7), rest)
        else letter (i + 1)
    in
      if c = #"\\" orelse c = #"\"" then SOME (widen c, rest)
      else if c = #"u" then scanCode (16, 4, 4) getc rest
      else if c = #"U" then scanCode (16, 8, 8) getc rest
      else if c <> #"^" then letter 0
      else
        case getc rest of
          SOME (c, rest) => if #"@" <= c andalso c <= #"_" then SOME (fromCode (ord c - 64), rest) else NONE
        | NONE => NONE
    end

  (* Reads a character that stands for itself, or leaves what follows a backslash to `escape`. *)
  fun scanWith (escape : 'a -> (t * 'a) option) (getc : 'a input) (source : 'a) : (t * 'a) option =
    case getc source of
      SOME (#"\\", rest) => escape rest
    | SOME (c, rest) => if Ascii.isPrint c then SOME (widen c, rest) else NONE
    | NONE => NONE

  (* Reads one gap: white space between two backslashes. *)
  fun gap getc source =
    let
      fun close (source, spaces) =
        case getc source of
          SOME (#"\\", rest) => if spaces then SOME rest else NONE
        | SOME (c, rest) => if Ascii.isSpace c then close (rest, true) else NONE
        | NONE => NONE
    in
      case getc source of
        SOME (#"\\", rest) => close (rest, false)
      | _ => NONE
    end

  fun skipGaps getc source =
    case gap getc source of
      SOME rest => skipGaps getc rest
    | NONE => source

  fun scanSml getc source =
    let
      fun escape source =
        case getc source of
          SOME (c, rest) =>
            if Ascii.digitValue c < 10 then scanCode (10, 3, 3) getc source else scanCommon getc (c, rest)
        | NONE => NONE
      val source = skipGaps getc source
    in
      case (getc source, scanWith escape getc source) of
        (SOME (#"\"", _), _) => NONE
      | (_, SOME (c, rest)) => SOME (c, skipGaps getc rest)
      | _ => NONE
    end

  fun scanC getc source =
    let
      fun escape source =
        case getc source of
          SOME (#"x", rest) => scanCode (16, 1, Bounds.maxLength) getc rest
        | SOME (c, rest) =>
            if c = #"?" orelse c = #"'" then SOME (widen c, rest)
            else if Ascii.digitValue c < 8 then scanCode (8, 1, 3) getc source
            else scanCommon getc (c, rest)
        | NONE => NONE
    in
      scanWith escape getc source
    end

  fun scanAll (scanChar : (t, 'a) StringCvt.reader, source : 'a, found : t list) : t list * 'a =
    case scanChar source of SOME (c, rest) => scanAll (scanChar, rest, c :: found) | NONE => (List.rev found, source)

  fun scanSmlString getc source =
    case (scanAll (scanSml getc, source, []), getc source) of
      (([], _), SOME _) => (case gap getc source of SOME rest => SOME ([], skipGaps getc rest) | NONE => NONE)
    | (found, _) => SOME found

  fun scanCString getc source = SOME (scanAll (scanC getc, source, []))
end

structure Escapes = CharEscapes (type t = char val maxCode = 255)
