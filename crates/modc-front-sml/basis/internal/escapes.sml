(* Characters as they are written in the string literals of Standard ML and of C. *)

structure Escapes :
sig
  val isPrint : char -> bool
  val showSml : char -> string
  val showC : char -> string
  (* Reads one gap: white space between two backslashes. *)
  val gap : (char, 'a) StringCvt.reader -> 'a -> 'a option
  val skipGaps : (char, 'a) StringCvt.reader -> 'a -> 'a
  (* Also skips the gaps on both sides of the character. *)
  val scanSml : (char, 'a) StringCvt.reader -> (char, 'a) StringCvt.reader
  val scanC : (char, 'a) StringCvt.reader -> (char, 'a) StringCvt.reader
end =
struct
  type 'a input = (char, 'a) StringCvt.reader

  fun isPrint c = #" " <= c andalso c <= #"~"

  (* The letters that name the characters from 7 to 13. *)
  val letters = "abtnvfr"
  fun hasLetter (c : char) : bool = #"\a" <= c andalso c <= #"\r"

  fun escaped (c : char) : string = "\\" ^ str c
  fun byLetter (c : char) : string = escaped (Bytes.char (letters, ord c - 7))

  fun byCode (c : char, base : int) : string =
    let fun digit place = Ascii.digit (ord c div place mod base)
    in implode [#"\\", digit (base * base), digit base, digit 1] end

  fun showSml c =
    if c = #"\\" orelse c = #"\"" then escaped c
    else if isPrint c then str c
    else if hasLetter c then byLetter c
    else if c < #" " then "\\^" ^ str (chr (ord c + 64))
    else byCode (c, 10)

  fun showC c =
    if c = #"\\" orelse c = #"\"" orelse c = #"?" orelse c = #"'" then escaped c
    else if isPrint c then str c
    else if hasLetter c then byLetter c
    else byCode (c, 8)

  (* Reads a character's code, of `least` to `most` digits. *)
  fun scanCode (base : int, least : int, most : int) (getc : 'a input) (source : 'a) : (char * 'a) option =
    let
      fun stop (count, code, source) = if count < least then NONE else SOME (chr code, source)
      fun loop (count, code, source) =
        if code > 255 then NONE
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
  fun scanCommon (getc : 'a input) (c : char, rest : 'a) : (char * 'a) option =
    let
      fun letter i =
        if i = size letters then NONE
        else if Bytes.char (letters, i) = c then SOME (chr (i + 7), rest)
        else letter (i + 1)
    in
      if c = #"\\" orelse c = #"\"" then SOME (c, rest)
      else if c <> #"^" then letter 0
      else
        case getc rest of
          SOME (c, rest) => if #"@" <= c andalso c <= #"_" then SOME (chr (ord c - 64), rest) else NONE
        | NONE => NONE
    end

  (* Reads a character that stands for itself, or leaves what follows a backslash to `escape`. *)
  fun scanWith (escape : 'a -> (char * 'a) option) (getc : 'a input) (source : 'a) : (char * 'a) option =
    case getc source of
      SOME (#"\\", rest) => escape rest
    | SOME (c, rest) => if isPrint c andalso c <> #"\"" then SOME (c, rest) else NONE
    | NONE => NONE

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
          SOME (#"u", rest) => scanCode (16, 4, 4) getc rest
        | SOME (c, rest) =>
            if Ascii.digitValue c < 10 then scanCode (10, 3, 3) getc source else scanCommon getc (c, rest)
        | NONE => NONE
    in
      case scanWith escape getc (skipGaps getc source) of
        SOME (c, rest) => SOME (c, skipGaps getc rest)
      | NONE => NONE
    end

  fun scanC getc source =
    let
      fun escape source =
        case getc source of
          SOME (#"x", rest) => scanCode (16, 1, Bounds.maxLength) getc rest
        | SOME (c, rest) =>
            if c = #"?" orelse c = #"'" then SOME (c, rest)
            else if Ascii.digitValue c < 8 then scanCode (8, 1, 3) getc source
            else scanCommon getc (c, rest)
        | NONE => NONE
    in
      scanWith escape getc source
    end
end
