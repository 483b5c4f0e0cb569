signature STRING_CVT =
sig
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'b) reader = 'b -> ('a * 'b) option

  val padLeft : char -> int -> string -> string
  val padRight : char -> int -> string -> string
  val splitl : (char -> bool) -> (char, 'a) reader -> 'a -> string * 'a
  val takel : (char -> bool) -> (char, 'a) reader -> 'a -> string
  val dropl : (char -> bool) -> (char, 'a) reader -> 'a -> 'a
  val skipWS : (char, 'a) reader -> 'a -> 'a

  type cs
  val scanString : ((char, cs) reader -> ('a, cs) reader) -> string -> 'a option
end

structure StringCvt :> STRING_CVT =
struct
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'b) reader = 'b -> ('a * 'b) option

  (* `width` fillers, with `s` laid over them from `start`. *)
  fun overlay (filler : char, width : int, s : string, start : int) : string =
    let val padded = (Bounds.checkLength width; Bytes.newString width)
    in Bytes.fill (padded, filler); Bytes.copy (s, 0, padded, start, Bytes.size s); padded end

  fun padLeft filler width s = if width <= Bytes.size s then s else overlay (filler, width, s, width - Bytes.size s)
  fun padRight filler width s = if width <= Bytes.size s then s else overlay (filler, width, s, 0)

  fun splitl test getc source =
    let
      fun loop (source, buffer, used) =
        case getc source of
          SOME (c, rest) =>
            if test c then loop (rest, Bytes.push (buffer, used, c), used + 1)
            else (Bytes.finish (buffer, used), source)
        | NONE => (Bytes.finish (buffer, used), source)
    in
      loop (source, "", 0)
    end

  fun takel test getc source = let val (taken, _) = splitl test getc source in taken end

  fun dropl test getc source =
    let
      fun loop source =
        case getc source of
          SOME (c, rest) => if test c then loop rest else source
        | NONE => source
    in
      loop source
    end

  fun skipWS getc source = dropl Ascii.isSpace getc source

  type cs = int

  fun scanString scan s =
    case scan (fn i => if i < Bytes.size s then SOME (Bytes.char (s, i), i + 1) else NONE) 0 of
      SOME (value, _) => SOME value
    | NONE => NONE
end
