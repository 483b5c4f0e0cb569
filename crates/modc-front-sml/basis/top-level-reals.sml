(* The top level's conversions between reals and integers, apart so that using them does not link Real. *)

(*@ default {real}.fromInt *)
val real = _prim "f64_from_int" : int -> real

(*@ default {real}.trunc *)
fun trunc (x : real) : int = if Float.equal (x, x) then Float.toInt x else raise Domain
(*@ default {real}.floor *)
fun floor (x : real) : int = let val n = trunc x in if real n > x then n - 1 else n end
(*@ default {real}.ceil *)
fun ceil (x : real) : int = let val n = trunc x in if real n < x then n + 1 else n end

(*@ default {real}.round *)
fun round (x : real) : int =
  let
    val n = trunc x
    val fraction = abs (x - real n)
  in
    if fraction < 0.5 orelse (fraction <= 0.5 andalso n mod 2 = 0) then n else if x < 0.0 then n - 1 else n + 1
  end
