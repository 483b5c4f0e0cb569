(* The conversions between other numbers and a program's int of over 63 bits, which must not pass through the library's
   int. `src/default_types/view.rs` finds them by the other type's structure. *)

functor ExactConversions
  (type t
   val toLarge : t -> intinf
   val fromLarge : intinf -> t
   val fromLibrary : int -> t
   val toLibrary : t -> int
   val lowBits : t -> word64
   val fromSigned : word64 -> t
   val fromUnsigned : word64 -> t) =
struct
  structure Int63 =
  struct
    val toInt = fromLibrary
    fun fromInt (n : t) : int = Int.fromLarge (toLarge n)
  end

  structure Int64 =
  struct
    val bits = _prim "identity" : int64 -> word64
    fun toInt (n : int64) : t = fromSigned (bits n)
    fun fromInt (n : t) : int64 = Int64.fromLarge (toLarge n)
  end

  structure IntInf = struct val toInt = fromLarge val fromInt = toLarge end
  structure Word63 = struct fun toInt (w : word) : t = fromUnsigned (Word.toLarge w) end
  structure Word64 = struct val toInt = fromUnsigned val toIntX = fromSigned val fromInt = lowBits end

  (* Far enough inside the library's int that a real of this size rounds to one. *)
  fun isModest (x : real) : bool = abs x < 1E18

  structure Real64 =
  struct
    fun fromInt (n : t) : real =
      let val x = real (toLibrary n) in if isModest x then x else Real.fromLargeInt (toLarge n) end

    fun toInt (mode : IEEEReal.rounding_mode) (x : real) : t =
      if isModest x then fromLibrary (Real.toInt mode x) else fromLarge (Real.toLargeInt mode x)

    fun vast (x : real) : t = fromLarge (Real.toLargeInt IEEEReal.TO_ZERO x)
    fun floor (x : real) : t = if isModest x then fromLibrary (Real.floor x) else vast x
    fun ceil (x : real) : t = if isModest x then fromLibrary (Real.ceil x) else vast x
    fun trunc (x : real) : t = if isModest x then fromLibrary (Real.trunc x) else vast x
    fun round (x : real) : t = if isModest x then fromLibrary (Real.round x) else vast x
  end

  structure Real32 =
  struct
    fun fromInt (n : t) : real32 =
      if isModest (real (toLibrary n)) then Real32.fromInt (toLibrary n) else Real32.fromLargeInt (toLarge n)

    fun toInt (mode : IEEEReal.rounding_mode) (x : real32) : t = Real64.toInt mode (Real32.toLarge x)
    fun floor (x : real32) : t = Real64.floor (Real32.toLarge x)
    fun ceil (x : real32) : t = Real64.ceil (Real32.toLarge x)
    fun trunc (x : real32) : t = Real64.trunc (Real32.toLarge x)
    fun round (x : real32) : t = Real64.round (Real32.toLarge x)
  end
end
