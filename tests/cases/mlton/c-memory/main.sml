structure P = MLton.Pointer
val calloc = _import "calloc" : C_Size.t * C_Size.t -> P.t;
val free = _import "free" : P.t -> unit;
val (get, set) = _symbol "kept" alloc : (unit -> P.t) * (P.t -> unit);
fun say words = print (String.concatWith " " words ^ "\n")

val block = calloc (0w4, 0w8)
val () = (P.setInt16 (block, 1, ~2); P.setReal64 (block, 1, 1.5); P.setPointer (block, 2, P.add (block, 0w8)); set block)
val inner = P.getPointer (get (), 2)
val () = say [Word32.toString (P.getWord32 (block, 0)), Real.toString (P.getReal64 (inner, 0)), Int8.toString (P.getInt8 (inner, ~5))]
val () = say (map Bool.toString
  [ P.diff (inner, block) = P.sizeofPointer, P.add (inner, P.diff (block, inner)) = block, P.sub (inner, 0w8) = block
  , P.compare (block, inner) = LESS, C_Pointer.getC_SShort (block, 1) = ~2, calloc (0wx10000000000, 0wx10000000000) = P.null ])
val () = free block

structure Bits = C_SLong_ChooseIntN (type 'a t = int val fInt8 = 8 val fInt16 = 16 val fInt32 = 32 val fInt64 = 64)
val () = say (map Int.toString [Bits.f, C_UInt.wordSize, valOf C_Short.precision])
