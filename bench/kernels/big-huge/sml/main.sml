(* Integers of 10,000 to 100,000 words: a factorial, the digits of e by binary splitting, and conversions to text. *)

fun product (low : int, high : int) : IntInf.int =
  if low = high then IntInf.fromInt low
  else let val middle = (low + high) div 2 in product (low, middle) * product (middle + 1, high) end

(* The sum of low! / k! for k from above `low` to `high`, as a fraction. *)
fun series (low : int, high : int) : IntInf.int * IntInf.int =
  if high = low + 1 then (1, IntInf.fromInt high)
  else
    let
      val middle = (low + high) div 2
      val ((p, q), (r, s)) = (series (low, middle), series (middle, high))
    in
      (p * s + r, q * s)
    end

fun show (n : IntInf.int) : unit = print (IntInf.toString (n mod 1000000007) ^ "\n")

fun main () : unit =
  let
    val factorial = product (1, 375000)
    val (p, q) = series (0, 170000)
    val digits = IntInf.toString ((p + q) * IntInf.pow (10, 800000) div q)
    fun double (0, n) = n
      | double (count, n) = double (count - 1, n + n - 1)
  in
    show factorial;
    show (double (400, factorial));
    show (factorial div q);
    print (substring (digits, 0, 20) ^ " " ^ substring (digits, 799000, 20) ^ "\n")
  end
