(* C's types, its pointers and its strings. *)

structure C =
struct
  (* For any integer type of C, and for `pointer`. Both wrap, as a cast does. *)
  val fromInt = _prim "c_from_int" : int -> 'a
  val toInt = _prim "c_to_int" : 'a -> int

  fun null () : pointer = fromInt 0
  fun isNull (address : pointer) : bool = toInt address = 0
  fun offset (address : pointer, bytes : int) : pointer = fromInt (toInt address + bytes)

  (* What `char **` leads to. *)
  val pointerAt = _prim "address_read_memory" : pointer -> pointer

  type size = _type "size_t"

  val strlen = _import "strlen" : pointer -> size;
  val memcpy = _import "memcpy" : string * pointer * size -> unit;

  (* These copy what lies outside the heap. *)
  fun contents (address : pointer, length : int) : string =
    let val text = Bytes.newString length in memcpy (text, address, fromInt length); text end
  fun string (address : pointer) : string = contents (address, toInt (strlen address))

  (* Of an array of pointers that ends in a null one. *)
  fun items (entry : pointer, copy : pointer -> 'a) : 'a list =
    if isNull entry orelse isNull (pointerAt entry) then []
    else copy (pointerAt entry) :: items (offset (entry, _size "char *"), copy)

  type int = _type "int"
  type unsigned = _type "unsigned"
  type long = _type "long"
  type ssize = _type "ssize_t"
  type off = _type "off_t"
  type mode = _type "mode_t"
  type nfds = _type "nfds_t"
  type pid = _type "pid_t"
  type uid = _type "uid_t"
  type gid = _type "gid_t"
  type socklen = _type "socklen_t"
end
