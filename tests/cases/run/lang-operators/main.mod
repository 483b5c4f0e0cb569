fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
fun twice n = n * 2
val r = ref { f = 5 }
val cell = { inner = ref twice }

do println (1 + 2 * 3 - 4, 10 - 3 - 2, 100 / 10 / 5, 7 % 4 * 2, -2 * 3 + 1, - twice 4, 2 * -3, 5 - -1, - - 1)
do println (twice 3 -1, 1 :: 2 :: [], 1 + 1 :: [], "a" ++ "b" ++ "c", "a" :: "b" ++ "c", [1] == 1 :: [])
do println (true || false && false, (1 < 2) == true |> not |> not, 1 + 1 |> twice |> twice)
do println ((!r).f, !cell.inner 4, 1 + if false then 1 else 2 + 3, 2 * let n = 3 in n + 1)
do let a = ref 0 in let b = ref 0 in (a := b := 1 + 1 |> twice; println (!a, !b))

do println (7 / 2, -7 / 2, 7 / -2, -7 / -2, 7 % 2, -7 % 2, 7 % -2, -7 % -2, 6 / -2, 6 % -2)
do println (1.5 + 2.0, 1.5 - 2.0, 1.5 * 2.0, 1.5 / 2.0, -(1.5))
do println (1 < 2, 2 <= 2, 1.5 > 2.5, 2.5 >= 2.5, "a" < "ab", "b" <= "ab", "\xff" > "a", 1 != 2)
do let nan = 0.0 / 0.0 in println (nan < 1.0, nan >= 1.0, nan == nan, nan != nan, [nan] == [nan], 0.0 == -0.0)
do println (true && 5, false || "unchecked", false && 1 / 0, true || 1 / 0)

val least = -4611686018427387904
do (attempt (fn _ => least - 1); attempt (fn _ => -least); attempt (fn _ => least * -1); attempt (fn _ => least % -1))
do (attempt (fn _ => 2147483648 * 2147483648); attempt (fn _ => -2147483648 * 2147483648); attempt (fn _ => 0 / 0))
do (attempt (fn _ => 1 && true); attempt (fn _ => 1.0 % 2.0); attempt (fn _ => "a" ++ 1); attempt (fn _ => -"a"))
do (attempt (fn _ => 1 := 2); attempt (fn _ => [1] < [2]); attempt (fn _ => 1.0 * 2); attempt (fn _ => not 1))
do attempt (fn _ => (print "both "; "a") - (print "first "; 1))
