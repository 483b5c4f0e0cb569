(* MLton.Pointer's arithmetic for a program whose word is another. The usual conversion would lose an offset's sign. *)

functor PointerOffsets (type word val extend : word -> word64 val cut : word64 -> word) =
struct
  structure Memory = Addresses (type index = word val bits = extend)

  fun add (base : pointer, bytes : word) : pointer = Memory.at (base, bytes, 1)
  fun sub (base : pointer, bytes : word) : pointer = Memory.at (base, bytes, ~1)
  fun diff (a : pointer, b : pointer) : word = cut (Bits64.subtract (Memory.toWord a, Memory.toWord b))
end

structure PointerWord32 = PointerOffsets
  (type word = word32
   val extend = _prim "i32_number_i64" : word32 -> word64
   val cut = _prim "i64_bits_i32" : word64 -> word32)

structure PointerWord64 = PointerOffsets (type word = word64 fun extend (w : word64) = w val cut = extend)
