structure MLton'IntInf : MLTON_INT_INF =
struct
  type t = intinf

  val isSmall = _prim "is_int" : intinf -> bool
  fun areSmall (a : t, b : t) : bool = isSmall a andalso isSmall b
  val gcd = _prim "big_gcd" : t * t -> t

  structure BigWord = Word64
  structure SmallInt = Int64
  (* The sign, then the limbs from the least significant: the words of the runtime's own string. *)
  datatype rep = Big of word64 vector | Small of int64

  val toLimbs = _prim "identity" : intinf -> string
  val fromLimbs = _prim "identity" : string -> intinf
  val readWord = _prim "bytes_get" : string * int -> word64
  val writeWord = _prim "bytes_set" : string * int * word64 -> unit

  fun rep (n : t) : rep =
    if isSmall n then Small (Int64.fromLarge n)
    else Big (Vector.tabulate (size (toLimbs n) div 8, fn i => readWord (toLimbs n, 8 * i)))

  fun isBig (words : word64 vector) : bool =
    let
      val count = Vector.length words
      fun word (i : int) : word64 = Vector.sub (words, i)
    in
      count >= 2 andalso word 0 <= 0w1 andalso word (count - 1) <> 0w0
      andalso (count > 2 orelse word 1 >= 0wx4000000000000000 + word 0)
    end

  fun fromRep (Small n : rep) : t option = Option.filter isSmall (Int64.toLarge n)
    | fromRep (Big words) =
        if isBig words then
          let val limbs = Bytes.newString (8 * Vector.length words)
          in Vector.appi (fn (i, w) => writeWord (limbs, 8 * i, w)) words; SOME (fromLimbs limbs) end
        else NONE
end
