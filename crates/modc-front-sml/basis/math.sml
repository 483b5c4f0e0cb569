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

(*@ default {real}.Math *)
structure Math : MATH =
struct
  type real = real

  val pi = 3.141592653589793
  val e = 2.718281828459045
  val sqrt = _prim "f64_sqrt" : real -> real
  val sin = _import "sin" pure : real -> real;
  val cos = _import "cos" pure : real -> real;
  val tan = _import "tan" pure : real -> real;
  val asin = _import "asin" pure : real -> real;
  val acos = _import "acos" pure : real -> real;
  val atan = _import "atan" pure : real -> real;
  val atan2 = _import "atan2" pure : real * real -> real;
  val exp = _import "exp" pure : real -> real;
  val ln = _import "log" pure : real -> real;
  val log10 = _import "log10" pure : real -> real;
  val sinh = _import "sinh" pure : real -> real;
  val tanh = _import "tanh" pure : real -> real;

  val hyperbolicCosine = _import "cosh" pure : real -> real;
  (* As in MLton, an infinity keeps its sign. *)
  fun cosh (x : real) : real = if Float.isFinite x then hyperbolicCosine x else x

  val power = _import "pow" pure : real * real -> real;

  (* Unlike C's, it gives NaN for 1 or ~1 to a power that is not finite. *)
  fun pow (x : real, y : real) : real =
    if Float.isFinite y orelse not (Float.equal (abs x, 1.0)) then power (x, y) else Float.nan
end
