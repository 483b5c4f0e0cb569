(* MurmurHash3 and FNV-1a, both of 32 bits. *)
structure Murmur =
struct
  fun rotate (w : Word32.word, by : word) : Word32.word = Word32.orb (Word32.<< (w, by), Word32.>> (w, 0w32 - by))

  fun step (hash : Word32.word, block : Word32.word) : Word32.word =
    rotate (Word32.xorb (hash, rotate (block * 0wxCC9E2D51, 0w15) * 0wx1B873593), 0w13) * 0w5 + 0wxE6546B64

  fun hash (bytes : Word8Array.array, seed : Word32.word) : Word32.word =
    let
      val blocks = Word8Array.length bytes div 4
      fun block i = Word32.fromLarge (PackWord32Little.subArr (bytes, i))
      fun loop (i, h) = if i < blocks then loop (i + 1, step (h, block i)) else h
    in
      loop (0, seed)
    end

  val prime : Word32.word = 0w16777619

  fun fnv (byte : Word8.word, hash : Word32.word) : Word32.word =
    Word32.xorb (hash, Word32.fromLarge (Word8.toLarge byte)) * prime
end
