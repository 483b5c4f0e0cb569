structure MLton'Pointer : MLTON_POINTER =
struct
  structure Memory = Addresses (type index = int val bits = Bits64.fromInt)
  open Memory

  (* A word counts with its sign, so that `add (b, diff (a, b))` is `a` whichever is the greater. *)
  val signed = _prim "identity" : word -> int
  val unsigned = _prim "identity" : int -> word

  val sizeofPointer : word = unsigned pointerSize
  fun add (base : t, bytes : word) : t = at (base, signed bytes, 1)
  fun sub (base : t, bytes : word) : t = at (base, signed bytes, ~1)
  fun diff (a : t, b : t) : word = unsigned (Bits64.lowInt (Bits64.subtract (toWord a, toWord b)))
end
