functor RealWords (R : REAL) =
struct
  type t = R.real

  (* Small words take the processor's conversion. *)
  fun fromLargeWord (w : word64) : t =
    if Bits64.less (w, 0wx40000000) then R.fromInt (Word64.toInt w) else R.fromLargeInt (Word64.toLargeInt w)
  fun fromWord (w : word) : t = fromLargeWord (Word.toLarge w)

  fun within (bits : int, mode : IEEEReal.rounding_mode, x : t) : intinf =
    let val n = R.toLargeInt mode x
    in if n < 0 orelse n > 0 andalso IntInf.log2 n >= bits then raise Overflow else n end

  fun toWord (mode : IEEEReal.rounding_mode) (x : t) : word = Word.fromLargeInt (within (Word.wordSize, mode, x))
  fun toLargeWord (mode : IEEEReal.rounding_mode) (x : t) : word64 = Word64.fromLargeInt (within (64, mode, x))

  (* For a program whose word is another. `src/default_types/view.rs` finds them. *)
  structure For32 =
  struct
    fun fromWord (w : word32) : t = fromLargeWord (Word32.toLarge w)
    fun toWord (mode : IEEEReal.rounding_mode) (x : t) : word32 = Word32.fromLargeInt (within (32, mode, x))
  end
  structure For64 = struct val fromWord = fromLargeWord val toWord = toLargeWord end
end

structure DoubleWords = RealWords (Real)
structure Real64Word32 = DoubleWords.For32
structure Real64Word64 = DoubleWords.For64

structure MLton'Real : MLTON_REAL = DoubleWords
structure MLton'LargeReal = MLton'Real

structure MLton'Real64 =
struct
  open MLton'Real
  val castFromWord = Float.fromBits
  val castToWord = Float.toBits
end
