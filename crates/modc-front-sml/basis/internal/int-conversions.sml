(* The conversions of an integer type that can go by way of int. *)

functor IntConversions (type t val toInt : t -> int val fromInt : int -> t) =
struct
  fun toLarge (n : t) : intinf = Int.toLarge (toInt n)
  fun fromLarge (n : intinf) : t = fromInt (Int.fromLarge n)

  fun fmt (radix : StringCvt.radix) (n : t) : string = Int.fmt radix (toInt n)
  fun toString (n : t) : string = Int.toString (toInt n)

  fun scan (radix : StringCvt.radix) (getc : (char, 'a) StringCvt.reader) (source : 'a) : (t * 'a) option =
    case Int.scan radix getc source of
      SOME (n, rest) => SOME (fromInt n, rest)
    | NONE => NONE

  fun fromString (s : string) : t option = StringCvt.scanString (scan StringCvt.DEC) s
end
