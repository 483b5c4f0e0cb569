(* Whole numbers as text, whatever their type. *)

structure Numeral :
sig
  val base : StringCvt.radix -> int

  (* How a number grows as it is read: `push (number, base, digit)`, beginning with `zero`. *)
  type 'n accumulator = {zero : 'n, push : 'n * int * int -> 'n}

  (* Whether a minus comes next, and what follows any sign. *)
  val scanSign : (char, 'a) StringCvt.reader * 'a -> bool * 'a

  (* These skip white space and the prefix that the radix allows. An integer comes with whether it has a minus. *)
  val scanInteger : 'n accumulator * StringCvt.radix * (char, 'a) StringCvt.reader * 'a -> (bool * 'n * 'a) option
  val scanWord : 'n accumulator * StringCvt.radix * (char, 'a) StringCvt.reader * 'a -> ('n * 'a) option
end =
struct
  type 'a input = (char, 'a) StringCvt.reader
  type 'n accumulator = {zero : 'n, push : 'n * int * int -> 'n}

  fun base StringCvt.BIN = 2
    | base StringCvt.OCT = 8
    | base StringCvt.DEC = 10
    | base StringCvt.HEX = 16

  fun digit (base : int, getc : 'a input, source : 'a) : (int * 'a) option =
    case getc source of
      SOME (c, rest) => let val value = Ascii.digitValue c in if value < base then SOME (value, rest) else NONE end
    | NONE => NONE

  fun digits ({zero, push} : 'n accumulator, base : int, getc : 'a input, source : 'a) : ('n * 'a) option =
    let
      fun loop (n, source) =
        case digit (base, getc, source) of
          SOME (value, rest) => loop (push (n, base, value), rest)
        | NONE => SOME (n, source)
    in
      case digit (base, getc, source) of
        SOME (value, rest) => loop (push (zero, base, value), rest)
      | NONE => NONE
    end

  (* Skips a prefix, whose `x` may be a capital, only if a digit follows: "0x" alone is the number 0 before an "x". *)
  fun skipPrefix (prefixes : string list, base : int, getc : 'a input, start : 'a) : 'a =
    let
      fun try [] = start
        | try (prefix :: others) = match (prefix, 0, start, others)
      and match (prefix, i, source, others) =
        case getc source of
          SOME (c, rest) =>
            if i = Bytes.size prefix then (if Ascii.digitValue c < base then source else try others)
            else if (if c = #"X" then #"x" else c) = Bytes.char (prefix, i) then match (prefix, i + 1, rest, others)
            else try others
        | NONE => try others
    in
      try prefixes
    end

  fun scanSign (getc : 'a input, source : 'a) : bool * 'a =
    case getc source of
      SOME ((#"~" | #"-"), rest) => (true, rest)
    | SOME (#"+", rest) => (false, rest)
    | _ => (false, source)

  fun scanInteger (accumulator, radix, getc, source) =
    let
      val (negative, source) = scanSign (getc, StringCvt.skipWS getc source)
      val base = base radix
      val source = if base = 16 then skipPrefix (["0x"], base, getc, source) else source
    in
      case digits (accumulator, base, getc, source) of
        SOME (n, rest) => SOME (negative, n, rest)
      | NONE => NONE
    end

  fun scanWord (accumulator, radix, getc, source) =
    let
      val base = base radix
      val prefixes = if base = 16 then ["0wx", "0x"] else ["0w"]
    in
      digits (accumulator, base, getc, skipPrefix (prefixes, base, getc, StringCvt.skipWS getc source))
    end
end

(* Writes a magnitude, which `lastDigit` and `withoutLastDigit` take apart in a base. *)
functor Formatting
  (type magnitude
   val isZero : magnitude -> bool
   val lastDigit : magnitude * int -> int
   val withoutLastDigit : magnitude * int -> magnitude) =
struct
  fun format (base : int, negative : bool, n : magnitude) : string =
    let
      val () = Hint.outOfLine ()
      fun measure (n, width) = if isZero n then width else measure (withoutLastDigit (n, base), width + 1)
      val start = if negative then 1 else 0
      val s = Bytes.newString (measure (withoutLastDigit (n, base), start + 1))
      fun fill (n, i) =
        ( Bytes.setChar (s, i, Ascii.digit (lastDigit (n, base)))
        ; if i > start then fill (withoutLastDigit (n, base), i - 1) else s )
    in
      if negative then Bytes.setChar (s, 0, #"~") else ();
      fill (n, Bytes.size s - 1)
    end
end
