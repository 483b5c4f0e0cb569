fun say label truths = print (label ^ ": " ^ String.concatWith " " (map Bool.toString truths) ^ "\n")
(* Hides a value from the optimiser. *)
fun hide x = Vector.sub (Vector.tabulate (length (CommandLine.arguments ()) + 1, fn _ => x), 0)

val cell = ref 1
val items = List.tabulate (3, fn i => i)
val () = say "eq" [MLton.eq (cell, cell), MLton.eq (cell, ref 1), MLton.eq (items, items), MLton.eq (items, tl items),
                   MLton.eq (hide 1.5, hide 1.5), MLton.eq (hide (0w7 : Word64.word), 0w7), MLton.eq (hide 3, 4)]

datatype shape = Circle of real | Box of {corner : real * real, name : string} | Group of shape vector
fun box x = Box {corner = (x, x + 1.0), name = Real.toString x}
fun group x = Group (Vector.fromList [Circle x, box x])
fun pair (a, b) = hide (a, b)
fun agree (a, b) = MLton.equal (a, b) andalso MLton.hash a = MLton.hash b
val double = hide (fn x => 2 * x)
val () = say "equal" [agree (group 1.0, group (hide 1.0)), agree (pair (1.5, "a"), (hide 1.5 + 0.0, "a")),
                      agree ((cell, double), (cell, double)), agree (IntInf.pow (7, 50), IntInf.pow (49, 25))]
val () = say "unequal" [MLton.equal (group 1.0, group 2.0), MLton.equal (cell, ref 1), MLton.equal (double, fn x => x),
                        MLton.equal (pair (1.5, 2), (2.5, 2)), MLton.hash [1, 2] = MLton.hash [2, 1]]

val (squares, total) = MLton.Vector.unfoldi (4, 0, fn (i, sum) => (i * i, sum + i))
val (halves, last) = MLton.Array.unfoldi (3, 1.0, fn (_, x) => (x, x / 2.0))
val {done, sub, update} = MLton.Vector.create 2
fun fails f = (ignore (f ()); false) handle _ => true
val () = say "unfold" [Unsafe.Vector.sub (squares, 3) = 9, total = 6, Real.== (Unsafe.Array.sub (halves, 2), 2.0 * last)]
val () = say "create" [fails (fn () => update (1, "b")), fails (fn () => sub 0), (update (0, "a"); fails done),
                       (update (1, "b"); done () = Vector.fromList ["a", "b"]), fails done, sub 1 = "b"]

val () = say "words" [MLton.Word32.rol (0wx80000001, 0w36) = 0wx18, MLton.Word8.ror (0wx81, 0w0) = 0wx81,
                      MLton.Word16.bswap 0wx1234 = 0wx3412, MLton.Word.ror (MLton.Word.rol (0wx123, 0w60), 0w60) = 0wx123]
val () = say "reals" [MLton.Real64.castToWord 1.0 = 0wx3FF0000000000000, MLton.Real32.castToWord 1.0 = 0wx3F800000,
                      MLton.Real.toWord IEEEReal.TO_POSINF 2.5 = 0w3, fails (fn () => MLton.Real.toWord IEEEReal.TO_ZERO ~1.0),
                      Real.== (MLton.Real.fromLargeWord 0wxFFFFFFFFFFFFFFFF, 18446744073709551616.0)]

local
  open MLton.IntInf
  fun survives n = fromRep (rep n) = SOME n
  val edge = IntInf.pow (2, 62)
in
  val () = say "big" [gcd (IntInf.pow (6, 40), ~(IntInf.pow (10, 30))) = IntInf.pow (2, 30), isSmall (~edge), not (isSmall edge),
                      List.all survives [0, edge, ~edge, ~edge - 1, edge * edge], fromRep (Big (Vector.fromList [0w0, 0w1])) = NONE]
end

val () = say "text" [MLton.CharVector.toPoly "ab" = Vector.fromList [#"a", #"b"], Unsafe.CharVector.sub ("ab", 1) = #"b",
                     MLton.Platform.OS.fromString "linux" = SOME MLton.Platform.OS.host,
                     CharVector.all Char.isAlphaNum (MLton.Random.alphaNumString 40),
                     (MLton.Random.srand 0w1; MLton.Random.rand () = 0w1015568748)]
