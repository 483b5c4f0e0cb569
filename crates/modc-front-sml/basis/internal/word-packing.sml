functor WordPacking (val bytesPerElem : int val isBigEndian : bool) : PACK_WORD =
struct
  val bytesPerElem = bytesPerElem
  val isBigEndian = isBigEndian

  val vectorLength = _prim "string_length" : Word8Vector.vector -> int
  val vectorByte = _prim "string_get" : Word8Vector.vector * int -> int
  val arrayLength = _prim "string_length" : Word8Array.array -> int
  val arrayByte = _prim "bytes_get" : Word8Array.array * int -> int
  val setByte = _prim "bytes_set" : Word8Array.array * int * int -> unit

  (* For indices within the length, and for numbers of up to 32 bits, which cannot overflow. *)
  val add = _prim "word_add" : int * int -> int
  val multiply = _prim "word_mul" : int * int -> int
  val shiftLeft = _prim "word_shift_left" : int * int -> int

  fun offset (length : int, i : int) : int =
    if Bounds.below (i, length div bytesPerElem) then multiply (i, bytesPerElem) else raise Subscript

  (* Where an element keeps its byte of this significance. *)
  fun place (significance : int) : int = if isBigEndian then bytesPerElem - 1 - significance else significance

  (* Written without a loop, so that the tests of the width fold away. *)
  fun gather (byte : int -> int, start : int) : word64 =
    let
      fun one k = byte (add (start, place k))
      fun two k = if bytesPerElem < 2 then one k else add (one k, shiftLeft (one (k + 1), 8))
      fun four k = Bits64.fromInt (if bytesPerElem < 4 then two k else add (two k, shiftLeft (two (k + 2), 16)))
    in
      if bytesPerElem < 8 then four 0 else Bits64.orb (four 0, Bits64.shiftLeft (four 4, 32))
    end

  fun extendSign (w : word64) : word64 =
    let val spare = 64 - 8 * bytesPerElem in Bits64.shiftRightSigned (Bits64.shiftLeft (w, spare), spare) end

  fun subVec (v, i) = gather (fn j => vectorByte (v, j), offset (vectorLength v, i))
  fun subArr (a, i) = gather (fn j => arrayByte (a, j), offset (arrayLength a, i))
  fun subVecX (v, i) = extendSign (subVec (v, i))
  fun subArrX (a, i) = extendSign (subArr (a, i))

  fun update (a, i, w) =
    let
      val start = offset (arrayLength a, i)
      fun loop (k, w) =
        if k = bytesPerElem then ()
        else
          ( setByte (a, start + place k, Bits64.lowInt (Bits64.andb (w, 0wxFF)))
          ; loop (k + 1, Bits64.shiftRight (w, 8)) )
    in
      loop (0, w)
    end
end
