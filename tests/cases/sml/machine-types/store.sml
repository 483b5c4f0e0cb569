(* Too large to clone, so it meets unboxed values without knowing their types, and its callers get `unknown`. *)
val never = ref false
fun churn (x : 'a, y : 'a, cells : 'a array, cell : 'a ref, (first, _) : 'a * 'b) : 'a vector * 'a ref * ('a * 'a) =
  let val copy = Array.array (Array.length cells, x)
  in
    if !never then ignore [
      x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
      x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
      x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
      x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
      x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x]
    else ();
    Array.update (copy, 1, Array.sub (cells, 0));
    Array.update (cells, 2, !cell);
    cell := y;
    (Array.vector copy, ref first, (y, x))
  end

datatype shape =
    Dot
  | Circle of {centre : real * real, radius : Real32.real, name : string}
  | Wide of (Int64.int * Int64.int * Word8.word * Int16.int * Word32.word * Int8.int * Word64.word)
          * (Word8.word * Word8.word * Word8.word * Word8.word * Word8.word * Word8.word * Word8.word)
          * (Int32.int * Int32.int)
datatype key = None | Key of (Word64.word * Int8.int) * string * Word32.word

val shapes =
  [ Dot, Circle {centre = (1.5, ~2.5), radius = 0.1, name = "small"}
  , Wide ((~1, 9223372036854775807, 0w255, ~32768, 0wxFFFFFFFF, ~128, 0wx8000000000000001),
          (0w1, 0w2, 0w3, 0w4, 0w5, 0w6, 0w7), (~2147483648, 7)) ]
val key = Key ((0wxFFFFFFFFFFFFFFFF, ~1), "k", 0w7)
val constants = Array.array (2, (1.0, 0w2 : Word16.word))
fun overwrite () = Array.update (constants, 1, (3.0, 0w4))
val particle = {id = 3, mass = 2.5, name = "p", speed = ~0.25}
val prime : Word32.word = 0w16777619
