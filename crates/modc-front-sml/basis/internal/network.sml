(* The types that the structures for sockets share, with the conversions that programs do not see. *)

structure Network :>
sig
  eqtype addr_family
  val family : int -> addr_family
  val familyNumber : addr_family -> int

  eqtype sock_type
  val kind : int -> sock_type
  val kindNumber : sock_type -> int

  (* As the bytes of a `struct in_addr`. *)
  eqtype in_addr
  val host : string -> in_addr
  val hostBytes : in_addr -> string

  type ('af, 'sock_type) sock
  val socket : int -> ('af, 'sock_type) sock
  val descriptor : ('af, 'sock_type) sock -> int

  (* As the bytes of a `struct sockaddr` that count. *)
  type 'af sock_addr
  val address : string -> 'af sock_addr
  val addressBytes : 'af sock_addr -> string
  (* Takes a family, the size of its structure, and how to fill the rest of that. *)
  val newAddress : int * int * (bytes -> unit) -> 'af sock_addr
  (* With zeros after it, to the size of the largest. *)
  val storage : 'af sock_addr -> bytes

  (* Between a port and its number in the network's order of bytes, in either direction. *)
  val swap : int -> int
end =
struct
  type addr_family = int
  type sock_type = int
  type in_addr = string
  type ('af, 'sock_type) sock = int
  type 'af sock_addr = string

  fun same (x : 'a) : 'a = x
  val family = same  val familyNumber = same
  val kind = same  val kindNumber = same
  val host = same  val hostBytes = same
  val socket = same  val descriptor = same
  val address = same  val addressBytes = same

  fun newAddress (family : int, size : int, fill : bytes -> unit) : string =
    let
      val record = CStruct.new size
    in
      CStruct.set (record, _field "struct sockaddr_storage.ss_family", family);
      fill record;
      CStruct.between (record, 0, size)
    end

  fun storage (address : string) : bytes =
    let val record = CStruct.new (_size "struct sockaddr_storage") in CStruct.put (record, 0, address); record end

  val htons = _import "htons" pure : word16 -> word16;
  fun swap (port : int) : int = C.toInt (htons (C.fromInt port))
end
