functor Rotations (W : WORD) =
struct
  type t = W.word

  fun size () : word = Word.fromInt W.wordSize
  fun rol (w : t, count : word) : t =
    let val count = count mod size () in W.orb (W.<< (w, count), W.>> (w, size () - count)) end
  fun ror (w : t, count : word) : t =
    let val count = count mod size () in W.orb (W.>> (w, count), W.<< (w, size () - count)) end
end

functor MachineRotations (W : WORD) : MLTON_WORD =
struct
  structure Generic = Rotations (W)
  open Generic
  val bswap = _prim "machine_swap_bytes" : t -> t
end

structure MLton'Word8 = MachineRotations (Word8)
structure MLton'Word16 = MachineRotations (Word16)
structure MLton'Word32 = MachineRotations (Word32)
structure MLton'Word64 = MachineRotations (Word64)
structure MLton'LargeWord = MLton'Word64

structure MLton'Word : MLTON_WORD =
struct
  structure Generic = Rotations (Word)
  open Generic

  (* A word of 63 bits has no room for the top bit of its swapped low byte. *)
  fun bswap (w : word) : word =
    Word.fromLarge (Word64.>> (MLton'Word64.bswap (Word.toLarge w), Word.fromInt ((64 - Word.wordSize) div 8 * 8)))
end
