(* Integers of one to sixteen words: Collatz's sequences, Euclid's algorithm and powers by a modulus. *)

fun collatz (n : IntInf.int, steps : int) : int =
  if n = 1 then steps else collatz (if n mod 2 = 0 then n div 2 else 3 * n + 1, steps + 1)

fun gcd (a : IntInf.int, b : IntInf.int) : IntInf.int = if b = 0 then a else gcd (b, IntInf.rem (a, b))

fun power (base : IntInf.int, exponent : IntInf.int, modulus : IntInf.int) : IntInf.int =
  if exponent = 0 then 1
  else
    let val root = power (base * base mod modulus, IntInf.~>> (exponent, 0w1), modulus)
    in if IntInf.andb (exponent, 1) = 0 then root else root * base mod modulus end

fun sum (count : int, term : IntInf.int -> IntInf.int) : unit =
  let fun loop (i, total) = if i = count then total else loop (i + 1, total + term (IntInf.fromInt i))
  in print (IntInf.toString (loop (0, 0) mod 1000000007) ^ "\n") end

fun ofWords (words : int) : unit =
  let
    val (a, b) = (IntInf.pow (3, 40 * words), IntInf.pow (7, 22 * words))
  in
    sum (1000 div words, fn i => IntInf.fromInt (collatz (a + i, 0)));
    sum (8000 div words, fn i => gcd (a + i, b + 2 * i));
    sum (8000 div (words * words), fn i => power (i + 2, b, a + 2))
  end

fun main () : unit = app ofWords [2, 4, 8, 16]
