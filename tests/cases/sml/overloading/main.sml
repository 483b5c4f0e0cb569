(* Overloaded operators and constants, and their defaults. *)
fun say ss = print (String.concatWith " " ss ^ "\n")
fun double x = x + x;
fun less (a, b) = a < b;
fun half x = x / 2.0;
val mask = 0wxF;
val () = say [Int.toString (double 4), Bool.toString (less (1, 2)), Real.toString (half 3.0), Word.toString mask]
val () = let fun square x = x * x in say [Real.toString (square 1.5)] end
val () = let val sum = foldl op + 0w0 in say [Word8.toString (sum [0w200, 0w100])] end
val () = say (map Bool.toString ["a" < "b", "b" <= "ab", #"z" > #"a", 1.0 >= 2.0, 0w1 < 0w0 - 0w1, "\200" > "a"])
val () = say (map Int.toString [7 div 2, ~7 div 2, 7 mod ~2, ~7 mod 2, abs ~3, ~ (2 - 5)])
val () = say (map Real.toString [abs ~1.5, ~ 2.5, 1.0 - 0.25 * 2.0])
val () = say (map Word32.toString [0w7 div 0w2, 0w7 mod 0w4, 0w0 - 0w1, 0wx10000 * 0wx10000])
val () = say (map Word64.toString [0wxFFFFFFFFFFFFFFFF div 0w2, 0wxFFFFFFFFFFFFFFFF + 0w2])
val () = say (map IntInf.toString [100000000000000000000 * 3, ~100000000000000000001 div 10, abs ~5, 7 mod ~2])
fun attempt f = f () handle Overflow => "Overflow" | Div => "Div"
val () = say (map attempt [
  fn () => Int32.toString (2147483647 + 1), fn () => Int32.toString (~ ~2147483648),
  fn () => Int32.toString (~2147483647 - 1),
  fn () => Int.toString (4611686018427387903 * 2), fn () => Int.toString (1 div 0),
  fn () => Word.toString (0w1 mod 0w0)])
fun big (100000000000000000000 : IntInf.int) = "big" | big 0 = "zero" | big _ = "other"
fun byte (0w255 : Word8.word) = "top" | byte _ = "lower"
fun wide (0wxFFFFFFFFFFFFFFFF : Word64.word) = "top" | wide _ = "lower"
val () = say [big (IntInf.pow (10, 20)), big 0, big 1, byte (0w0 - 0w1), byte 0w1, wide (0w0 - 0w1), wide 0w1]
type length = real
fun longer (a : length, b) = if a > b then a else b
val () = let fun a + b = a ^ b in say ["re" + "bound", Real.toString (longer (0.5, 1.5))] end
