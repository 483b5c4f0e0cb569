(* The top level's functions on characters and strings, apart so that using them links neither Char nor String. *)

val ord = _prim "identity" : char -> int
fun chr (code : int) : char = if Bounds.below (code, 256) then Ascii.fromCode code else raise Chr

val size = _prim "string_length" : string -> int
val str = _prim "from_byte" : char -> string
val op ^ = _prim "concat" : string * string -> string

fun concat (strings : string list) : string = Bytes.join ("", strings)

fun substring (s : string, start : int, count : int) : string =
  (Bounds.checkRange (size s, start, count); Bytes.between (s, start, start + count))

fun explode (s : string) : char list = Bytes.explode (s, 0, size s)

fun implode (chars : char list) : string =
  let
    fun count ([], n) = n
      | count (_ :: rest, n) = count (rest, n + 1)
    val s = Bytes.newString (count (chars, 0))
    fun fill ([], _) = s
      | fill (c :: rest, i) = (Bytes.setChar (s, i, c); fill (rest, i + 1))
  in
    fill (chars, 0)
  end
