(* Division by a constant is compiled to other instructions than division by a variable, and must give the same.
   Also: 64-bit words keep their bits, and reads of bytes stay on their side of writes. *)
fun line name results = print (String.concatWith " " (name ^ ":" :: results) ^ "\n")

(* Many of these are NaNs, as floats. *)
val bits : Word64.word list =
  let fun from (0, _) = []
        | from (n, x) = x :: Word64.>> (x, Word.fromInt n) :: from (n - 1, x * 0w6364136223846793005 + 0w1)
  in List.concat (map (fn x => [x - 0w1, x, x + 0w1, 0w0 - x]) ([0w0, 0w7, 0wx4000000000000000, 0wx8000000000000000,
       0wx7FF0000000000001, 0w10000000000000000000] @ from (60, 0w1)))
  end
val words = map Word.fromLarge bits

fun agree (name, operations, samples, constants) =
  line name (map (fn (divisor, byConstant) =>
    Bool.toString (List.all (fn x => byConstant x = map (fn f => f (x, divisor)) operations) samples)) constants)

val () = agree ("Int", [Int.quot, Int.rem, Int.div, Int.mod], map Word.toIntX words,
  [ (1, fn x => [Int.quot (x, 1), Int.rem (x, 1), Int.div (x, 1), Int.mod (x, 1)])
  , (2, fn x => [Int.quot (x, 2), Int.rem (x, 2), Int.div (x, 2), Int.mod (x, 2)])
  , (7, fn x => [Int.quot (x, 7), Int.rem (x, 7), Int.div (x, 7), Int.mod (x, 7)])
  , (10, fn x => [Int.quot (x, 10), Int.rem (x, 10), Int.div (x, 10), Int.mod (x, 10)])
  , (~3, fn x => [Int.quot (x, ~3), Int.rem (x, ~3), Int.div (x, ~3), Int.mod (x, ~3)])
  , (4611686018427387903, fn x => [Int.quot (x, 4611686018427387903), Int.rem (x, 4611686018427387903),
    Int.div (x, 4611686018427387903), Int.mod (x, 4611686018427387903)]) ])
val () = agree ("Word", [Word.div, Word.mod], words,
  [ (0w1, fn x => [Word.div (x, 0w1), Word.mod (x, 0w1)])
  , (0w8, fn x => [Word.div (x, 0w8), Word.mod (x, 0w8)])
  , (0w7, fn x => [Word.div (x, 0w7), Word.mod (x, 0w7)])
  , (0w10, fn x => [Word.div (x, 0w10), Word.mod (x, 0w10)])
  , (0wx3FFFFFFFFFFFFFFF, fn x => [Word.div (x, 0wx3FFFFFFFFFFFFFFF), Word.mod (x, 0wx3FFFFFFFFFFFFFFF)])
  , (0wx4000000000000001, fn x => [Word.div (x, 0wx4000000000000001), Word.mod (x, 0wx4000000000000001)]) ])
val () = agree ("Word64", [Word64.div, Word64.mod], bits,
  [ (0w1, fn x => [Word64.div (x, 0w1), Word64.mod (x, 0w1)])
  , (0w8, fn x => [Word64.div (x, 0w8), Word64.mod (x, 0w8)])
  , (0w7, fn x => [Word64.div (x, 0w7), Word64.mod (x, 0w7)])
  , (0w10, fn x => [Word64.div (x, 0w10), Word64.mod (x, 0w10)])
  , (0wx8000000000000000, fn x => [Word64.div (x, 0wx8000000000000000), Word64.mod (x, 0wx8000000000000000)])
  , (0wxFFFFFFFFFFFFFFFE, fn x => [Word64.div (x, 0wxFFFFFFFFFFFFFFFE), Word64.mod (x, 0wxFFFFFFFFFFFFFFFE)]) ])
val () = agree ("Int64", [Int64.quot, Int64.rem], map (Int64.fromLarge o Word64.toLargeIntX) bits,
  [ (1, fn x => [Int64.quot (x, 1), Int64.rem (x, 1)])
  , (2, fn x => [Int64.quot (x, 2), Int64.rem (x, 2)])
  , (8, fn x => [Int64.quot (x, 8), Int64.rem (x, 8)])
  , (7, fn x => [Int64.quot (x, 7), Int64.rem (x, 7)])
  , (~5, fn x => [Int64.quot (x, ~5), Int64.rem (x, ~5)])
  , (9223372036854775807, fn x => [Int64.quot (x, 9223372036854775807), Int64.rem (x, 9223372036854775807)]) ])

val () = line "sums"
  [Word64.toString (foldl (fn (x, sum) => Word64.xorb (sum * 0w31, x div 0w7 + x mod 0w10)) 0w0 bits),
  Word.toString (foldl (fn (x, sum) =>
    Word.>> (sum, 0w3) + Word.<< (x, x mod 0w70) - Word.~>> (x, sum mod 0w70)) 0w0 words)]
val () = line "equal" (map Bool.toString [[0wx7FF0000000000001] = [0wx7FF0000000000001 : Word64.word],
  SOME (0w0 : Word64.word) = SOME 0wx8000000000000000,
  Vector.fromList bits = Vector.map (fn x => x + 0w0) (Vector.fromList bits)])

val bytes = CharArray.array (2, #"a")
fun first () = CharArray.sub (bytes, 0)
val () = line "bytes" [implode [first (), (CharArray.update (bytes, 0, #"b"); first ()),
  (CharArray.copyVec {src = "cd", dst = bytes, di = 0}; first ())]]
