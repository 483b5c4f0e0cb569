(* The structures and arrays that C functions read and fill. They are bytes in the heap, which C must not keep. *)

structure CStruct =
struct
  (* As `_field` gives it. *)
  type field = {offset : int, size : int, isSigned : bool}

  (* Of a `_size`, and all zeros. *)
  val new = _prim "bytes_make" : int -> bytes

  (* The same field of a structure that begins so many bytes further on, as in an array. *)
  fun after (bytes : int, {offset, size, isSigned} : field) : field =
    {offset = bytes + offset, size = size, isSigned = isSigned}

  (* An element of an array of integers or pointers. *)
  fun element (first : field, index : int) : field = after (index * #size first, first)

  val get8 = _prim "bytes_get" : bytes * int -> word8
  val get16 = _prim "bytes_get" : bytes * int -> word16
  val get32 = _prim "bytes_get" : bytes * int -> word32
  val get64 = _prim "bytes_get" : bytes * int -> word64
  val set8 = _prim "bytes_set" : bytes * int * word8 -> unit
  val set16 = _prim "bytes_set" : bytes * int * word16 -> unit
  val set32 = _prim "bytes_set" : bytes * int * word32 -> unit
  val set64 = _prim "bytes_set" : bytes * int * word64 -> unit

  fun get (record : bytes, {offset, size, isSigned} : field) : int =
    let
      fun narrow (bits : int, half : int) : int = if isSigned andalso bits >= half then bits - 2 * half else bits
    in
      case size of
        1 => narrow (C.toInt (get8 (record, offset)), 0x80)
      | 2 => narrow (C.toInt (get16 (record, offset)), 0x8000)
      | 4 => narrow (C.toInt (get32 (record, offset)), 0x80000000)
      | _ => C.toInt (get64 (record, offset))
    end

  fun set (record : bytes, {offset, size, ...} : field, value : int) : unit =
    case size of
      1 => set8 (record, offset, C.fromInt value)
    | 2 => set16 (record, offset, C.fromInt value)
    | 4 => set32 (record, offset, C.fromInt value)
    | _ => set64 (record, offset, C.fromInt value)

  fun getPointer (record : bytes, field : field) : pointer = C.fromInt (get (record, field))
  fun setPointer (record : bytes, field : field, address : pointer) : unit = set (record, field, C.toInt address)

  fun getString (record : bytes, field : field) : string = C.string (getPointer (record, field))
  fun getStrings (record : bytes, field : field) : string list = C.items (getPointer (record, field), C.string)

  val memcpy = _import "memcpy" : bytes * pointer * C.size -> unit;
  val copy = _prim "bytes_copy" : string * int * bytes * int * int -> unit

  (* A copy of the structure of this size that a pointer leads to, unless it is null. *)
  fun at (address : pointer, size : int) : bytes option =
    if C.isNull address then NONE
    else let val record = new size in memcpy (record, address, C.fromInt size); SOME record end

  (* Writes a string's bytes from an offset on. *)
  fun put (record : bytes, start : int, text : string) : unit = copy (text, 0, record, start, Bytes.size text)

  (* The bytes from the first index to below the second. *)
  val between = _prim "slice" : bytes * int * int -> string

  (* The string that begins at an offset. *)
  fun string (record : bytes, start : int) : string =
    let fun stop (i : int) : int = if get8 (record, i) = 0w0 then i else stop (i + 1)
    in between (record, start, stop start) end
end
