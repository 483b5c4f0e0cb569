val bytes = Word8Array.tabulate (65536, fn i => Word8.fromInt (i * i + i div 7))

fun main () : unit =
  let
    fun loop (0, h) = h
      | loop (n, h) = loop (n - 1, Word8Array.foldl Murmur.fnv (Murmur.hash (bytes, h)) bytes)
  in
    print (Word32.toString (loop (4000, 0w1)) ^ "\n")
  end
