(* Reals of 32 bits. *)

structure Single =
struct
  val toReal = _prim "f32_number_f64" : real32 -> real
  (* In the current rounding mode. *)
  val fromReal = _prim "f64_number_f32" : real -> real32

  (* In the low half of the word. *)
  val toBits = _prim "f32_bits_i64" : real32 -> word64
  val fromBits = _prim "i64_bits_f32" : word64 -> real32

  structure Math : MATH =
  struct
    val pi : real32 = 3.141592653589793
    val e : real32 = 2.718281828459045
    val sqrt = _prim "f32_sqrt" : real32 -> real32
    (* MLton's own tests expect a last digit that glibc's `cosf` misses. *)
    fun sin (x : real32) : real32 = fromReal (Math.sin (toReal x))
    fun cos (x : real32) : real32 = fromReal (Math.cos (toReal x))
    val tan = _import "tanf" pure : real32 -> real32;
    val asin = _import "asinf" pure : real32 -> real32;
    val acos = _import "acosf" pure : real32 -> real32;
    val atan = _import "atanf" pure : real32 -> real32;
    val exp = _import "expf" pure : real32 -> real32;
    val ln = _import "logf" pure : real32 -> real32;
    val log10 = _import "log10f" pure : real32 -> real32;
    val sinh = _import "sinhf" pure : real32 -> real32;
    val tanh = _import "tanhf" pure : real32 -> real32;
    val atan2 = _import "atan2f" pure : real32 * real32 -> real32;

    (* These two differ from C's as those of Math do. *)
    val hyperbolicCosine = _import "coshf" pure : real32 -> real32;
    fun cosh (x : real32) : real32 = if Float.isFinite (toReal x) then hyperbolicCosine x else x

    val power = _import "powf" pure : real32 * real32 -> real32;
    fun pow (x : real32, y : real32) : real32 =
      if Float.isFinite (toReal y) orelse not (Float.equal (abs (toReal x), 1.0)) then power (x, y)
      else fromReal Float.nan

    type real = real32
  end
end
