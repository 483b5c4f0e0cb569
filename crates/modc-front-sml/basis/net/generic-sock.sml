signature GENERIC_SOCK =
sig
  val socket : Socket.AF.addr_family * Socket.SOCK.sock_type -> ('af, 'sock_type) Socket.sock
  val socket' : Socket.AF.addr_family * Socket.SOCK.sock_type * int -> ('af, 'sock_type) Socket.sock
  val socketPair :
    Socket.AF.addr_family * Socket.SOCK.sock_type -> ('af, 'sock_type) Socket.sock * ('af, 'sock_type) Socket.sock
  val socketPair' :
    Socket.AF.addr_family * Socket.SOCK.sock_type * int -> ('af, 'sock_type) Socket.sock * ('af, 'sock_type) Socket.sock
end

structure GenericSock : GENERIC_SOCK =
struct
  structure Lib =
  struct
    val socket = _import "socket" : C.int * C.int * C.int -> C.int;
    val socketpair = _import "socketpair" : C.int * C.int * C.int * C.int array -> C.int;
  end

  fun numbers (family : Network.addr_family, kind : Network.sock_type, protocol : int) : C.int * C.int * C.int =
    (C.fromInt (Network.familyNumber family), C.fromInt (Network.kindNumber kind), C.fromInt protocol)

  fun socket' request = Network.socket (SystemCall.int (fn () => C.toInt (Lib.socket (numbers request))))
  fun socket (family, kind) = socket' (family, kind, 0)

  fun socketPair' request =
    let
      val ((family, kind, protocol), ends) = (numbers request, Array.array (2, 0 : C.int))
      fun side (index : int) = Network.socket (C.toInt (Array.sub (ends, index)))
    in
      SystemCall.unit (fn () => Lib.socketpair (family, kind, protocol, ends)); (side 0, side 1)
    end
  fun socketPair (family, kind) = socketPair' (family, kind, 0)
end
