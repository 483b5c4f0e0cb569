signature BOOL =
sig
  datatype bool = datatype bool

  val not : bool -> bool
  val toString : bool -> string
  val scan : (char, 'a) StringCvt.reader -> (bool, 'a) StringCvt.reader
  val fromString : string -> bool option
end

structure Bool : BOOL =
struct
  datatype bool = datatype bool

  val not = not

  fun toString b = if b then "true" else "false"

  fun scan getc source =
    let
      val start = StringCvt.skipWS getc source
      fun spell (b, i, source) =
        if i = Bytes.size (toString b) then SOME (b, source)
        else
          case getc source of
            SOME (c, rest) => if Ascii.toLower c = Bytes.char (toString b, i) then spell (b, i + 1, rest) else NONE
          | NONE => NONE
    in
      case spell (true, 0, start) of
        NONE => spell (false, 0, start)
      | found => found
    end

  fun fromString s = StringCvt.scanString scan s
end
