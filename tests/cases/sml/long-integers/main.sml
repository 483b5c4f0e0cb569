(* IntInf on operands that make carries travel and estimates miss, at lengths on both sides of each change of method. *)
val seed = ref 11
fun random bound = (seed := !seed * 1021 mod 1048573; !seed mod bound)
val radix = IntInf.pow (2, 64)
fun anyWord () = foldl (fn (_, n) => n * 65536 + IntInf.fromInt (random 65536)) 0 [1, 2, 3, 4]

fun word 0 = anyWord ()
  | word 1 = if random 40 = 0 then anyWord () else radix - 1
  | word 2 = if random 20 = 0 then anyWord () else 0
  | word _ = List.nth ([0, 1, radix div 4, radix div 2, radix - 2, radix - 1], random 6)

(* A long one repeats its halves, which keeps this quick. *)
fun magnitude (0, _) = 0
  | magnitude (1, style) = word style
  | magnitude (n, style) =
      let
        val low = magnitude (n div 2, style)
        val high = if n > 64 then low + word style else magnitude (n - n div 2, style)
      in
        IntInf.<< (high, Word.fromInt (n div 2 * 64)) + low
      end

fun number words = let val n = magnitude (words, random 4) in if random 2 = 0 then n else ~n end

fun results (a : IntInf.int, b : IntInf.int) =
  let
    val count = Word.fromInt (random 200)
    val near = a * b + IntInf.fromInt (random 3 - 1)
    fun divisions n = if b = 0 then [] else [n div b, n mod b, IntInf.quot (n, b), IntInf.rem (n, b)]
    fun reread base = valOf (StringCvt.scanString (IntInf.scan base) (IntInf.fmt base b))
  in
    if List.all (fn base => reread base = b) [StringCvt.DEC, StringCvt.HEX] andalso a + b - b = a andalso a - a = 0
    then ()
    else print "WRONG\n";
    [a + b, a - b, a * a, near, IntInf.andb (a, b), IntInf.orb (a, b), IntInf.xorb (a, b), IntInf.<< (a, count),
     IntInf.~>> (a, count), IntInf.min (a, b), IntInf.fromInt (size (IntInf.toString b))] @ divisions near @ divisions a
  end

fun digest (name, rounds, lengths) =
  let
    fun mix (n, hash) = (hash * 1000003 + n) mod 2305843009213693951
    fun round (_, hash) = let val (m, n) = lengths () in foldl mix hash (results (number m, number n)) end
  in
    print (name ^ " " ^ IntInf.toString (foldl round 0 (List.tabulate (rounds, ignore))) ^ "\n")
  end

val () = app digest
  [ ("short", 300, fn () => (random 4, random 4)), ("medium", 20, fn () => (random 70, random 70))
  , ("long", 4, fn () => (random 700, random 300)), ("large object", 1, fn () => (9000, 40)) ]

val () = print (IntInf.toString (IntInf.pow (number 4000, 4) mod 1000000007) ^ "\n")

val least = ~ (IntInf.pow (2, 62))
val () = print (String.concatWith " " (map IntInf.toString [least div ~1, IntInf.quot (least, ~1), least div 2]) ^ "\n")
