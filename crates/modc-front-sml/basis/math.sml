signature MATH =
sig
  type real

  val pi : real
  val e : real
  val sqrt : real -> real
  val sin : real -> real
  val cos : real -> real
  val tan : real -> real
  val asin : real -> real
  val acos : real -> real
  val atan : real -> real
  val atan2 : real * real -> real
  val exp : real -> real
  val pow : real * real -> real
  val ln : real -> real
  val log10 : real -> real
  val sinh : real -> real
  val cosh : real -> real
  val tanh : real -> real
end

structure Math : MATH =
struct
  type real = real

  val pi = 3.141592653589793
  val e = 2.718281828459045
  val sqrt = _prim "f64_sqrt" : real -> real
  val sin = _prim "sin" : real -> real
  val cos = _prim "cos" : real -> real
  val tan = _prim "tan" : real -> real
  val asin = _prim "asin" : real -> real
  val acos = _prim "acos" : real -> real
  val atan = _prim "atan" : real -> real
  val atan2 = _prim "atan2" : real * real -> real
  val exp = _prim "exp" : real -> real
  val ln = _prim "log" : real -> real
  val log10 = _prim "log10" : real -> real
  val sinh = _prim "sinh" : real -> real
  val cosh = _prim "cosh" : real -> real
  val tanh = _prim "tanh" : real -> real

  val power = _prim "pow" : real * real -> real

  (* Unlike C's, it gives NaN for 1 or ~1 to a power that is not finite. *)
  fun pow (x : real, y : real) : real =
    if Float.isFinite y orelse not (Float.equal (abs x, 1.0)) then power (x, y) else Float.nan
end
