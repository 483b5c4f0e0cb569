(* A wide string is a string with four bytes for each character, the most significant first, so that the runtime's
   equality and order of strings serve for it. An array is such bytes. *)

functor WideStorage (type t val allocate : int -> t) : STORAGE =
struct
  type 'a sequence = t
  type 'a elem = widechar

  val byteCount = _prim "string_length" : t -> int
  val read = _prim "bytes_get" : t * int -> word32
  val write = _prim "bytes_set" : t * int * word32 -> unit
  val copyBytes = _prim "bytes_copy" : t * int * t * int * int -> unit
  val swap = _prim "i32_swap_bytes" : word32 -> word32
  val toChar = _prim "machine_signed_to_int" : word32 -> widechar
  val fromChar = _prim "machine_from_int" : widechar -> word32

  fun length (s : t) : int = byteCount s div 4
  fun offset (s : t, i : int) : int = if Bounds.below (i, length s) then 4 * i else raise Subscript
  fun sub (s : t, i : int) : widechar = toChar (swap (read (s, offset (s, i))))
  fun set (s : t, i : int, c : widechar) : unit = write (s, offset (s, i), swap (fromChar c))
  fun empty () : t = allocate 0
  fun make (count : int, _ : widechar) : t = if count > Bounds.maxLength div 4 then raise Size else allocate (4 * count)
  fun copy (source : t, from : int, target : t, to : int, count : int) : unit =
    copyBytes (source, 4 * from, target, 4 * to, 4 * count)
end

structure WideArrays : ARRAY_STORAGE =
struct
  structure A = WideStorage (type t = bytes val allocate = _prim "bytes_make" : int -> t)
  structure V = WideStorage (type t = widestring val allocate = _prim "string_make" : int -> t)
  val asArray = _prim "identity" : widestring -> bytes
end

structure WideEscapes = CharEscapes (type t = widechar val maxCode = 0x10FFFF)
