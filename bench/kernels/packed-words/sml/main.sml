(* Fills a buffer with random words, and sums them as the Internet's checksum and Fletcher's do. *)

val count = 65536
val buffer = Word8Array.array (4 * count, 0w0)

(* Marsaglia's xorshift, added to a linear congruential generator. *)
val shifted = ref (0w2463534242 : Word32.word)
val linear = ref (0w69069 : Word32.word)

fun random () : Word32.word =
  let
    val x = Word32.xorb (!shifted, Word32.<< (!shifted, 0w13))
    val x = Word32.xorb (x, Word32.>> (x, 0w17))
  in
    shifted := Word32.xorb (x, Word32.<< (x, 0w5));
    linear := !linear * 0w1664525 + 0w1013904223;
    !shifted + !linear
  end

fun refill (i : int) : unit =
  if i < count then (PackWord32Little.update (buffer, i, Word32.toLarge (random ())); refill (i + 1)) else ()

fun foldWords (f : Word32.word * 'a -> 'a) (start : 'a) : 'a =
  let
    fun loop (i, result) =
      if i < count then loop (i + 1, f (Word32.fromLarge (PackWord32Little.subArr (buffer, i)), result)) else result
  in
    loop (0, start)
  end

fun halves (w : Word32.word, sum : Word32.word) = sum + Word32.>> (w, 0w16) + Word32.andb (w, 0wxFFFF)
fun fletcher (w : Word32.word, (low, high)) = (low + w, high + low + w)

fun main () : unit =
  let
    fun loop (0, sum) = sum
      | loop (n, sum) = (refill 0; loop (n - 1, Word32.xorb (foldWords fletcher (foldWords halves sum, 0w0))))
  in
    print (Word32.toString (loop (2500, 0w0)) ^ "\n")
  end
