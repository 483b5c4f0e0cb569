fun line (texts : string list) : unit = print (String.concatWith " " texts ^ "\n")
fun pair (f, g) (a, b) = "(" ^ f a ^ "," ^ g b ^ ")"

fun try (show : 'a -> string) (x : 'a, y : 'a) : unit =
  let
    val (cells, cell) = (Array.fromList [y, x, y], ref x)
    val (vector, fresh, (a, b)) = churn (x, y, cells, cell, (y, ()))
  in
    line (map show (Vector.foldr op:: (Array.foldr op:: [!cell, !fresh, a, b] cells) vector))
  end

val () = try Word8.toString (0w0, 0w255)
val () = try Int16.toString (~32768, 1)
val () = try Word32.toString (0wxFFFFFFFF, prime)
val () = try Int64.toString (~9223372036854775808, 3)
val () = try Real32.toString (0.1, ~3.5)
val () = try Real.toString (0.1, 1E300)
val () = try (pair (Real.toString, Real.toString)) ((1.0, 2.0), (3.0, 4.0))
val () = try (pair (Int8.toString, Word64.toString)) ((~128, 0wxFFFFFFFFFFFFFFFF), (127, 0w1))
val () = try (pair (Real.toString, Int.toString)) ((1.5, 2), (3.5, ~4))

(* What knows the types reads what code that does not has made. *)
val cells : (Word8.word * real) array = Array.tabulate (3, fn i => (Word8.fromInt i, real i))
val cell : (Word8.word * real) ref = ref (0w9, 9.5)
val (made, _, (_, (byte, number))) = churn ((0w7, 7.5), (0w8, 8.5), cells, cell, ((0w6, 6.5), ()))
val () = line [Real.toString (Vector.foldl (fn ((b, x), sum) => sum + x * real (Word8.toInt b)) number made)]
val () = line [Word8.toString (byte + #1 (Array.sub (cells, 2)) + #1 (!cell))]
val total = ref 1.5
val (_, boxed, _) = churn (2.5, 3.5, Array.array (3, 0.0), total, (4.5, ()))
val () = (boxed := !boxed + !total; line [Real.toString (!boxed)])

(* A constant that an array starts with says nothing of what another module stores there. *)
val () =
  (overwrite (); line (Array.foldr (fn (it, rest) => pair (Real.toString, Word16.toString) it :: rest) [] constants))
val () = line [Real.toString (#mass particle * #speed particle), #name particle, Int.toString (#id particle)]

fun describe Dot = "dot"
  | describe (Circle {centre as (x, _), radius, name}) =
      name ^ pair (Real.toString, Real.toString) centre ^ Real.toString (x + Real32.toLarge radius)
  | describe (Wide ((a, b, c, d, e, f, g), (_, _, _, _, _, _, last), ends)) = String.concatWith ","
      [ Int64.toString a, Int64.toString b, Word8.toString c, Int16.toString d, Word32.toString e, Int8.toString f
      , Word64.toString g, Word8.toString last, pair (Int32.toString, Int32.toString) ends ]
val () = line (map describe (rev (rev shapes)))

fun vectorOf (x, y) = #1 (churn (x, y, Array.array (3, y), ref x, (x, ())))
val () = line (map Bool.toString
  [ vectorOf (0w1 : Word8.word, 0w2) = Vector.fromList [0w1, 0w2, 0w1]
  , vectorOf (0w1 : Word8.word, 0w2) = Vector.fromList [0w1, 0w2, 0w2]
  , vectorOf ((0w1 : Word8.word, 5 : Int64.int), (0w2, 6)) = Vector.fromList [(0w1, 5), (0w2, 6), (0w1, 5)]
  , key = Key ((0wxFFFFFFFFFFFFFFFF, ~1), "k", 0w7), key = Key ((0wxFFFFFFFFFFFFFFFF, 1), "k", 0w7)
  , vectorOf (key, None) = Vector.fromList [Key ((0wxFFFFFFFFFFFFFFFF, ~1), "k", 0w7), None, key] ])

fun name (n : Int8.int) =
  case n of ~128 => "least" | ~1 => "minus" | 0 => "zero" | 1 => "one" | 2 => "two" | _ => "more"
fun wide (w : Word64.word) = case w of 0wx8000000000000000 => "top" | 0w0 => "none" | _ => "some"
val () = line (map name [~128, ~1, 0, 2, 127] @ map wide [0wx8000000000000000, 0w0, 0w1])
