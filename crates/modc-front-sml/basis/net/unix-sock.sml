signature UNIX_SOCK =
sig
  type unix
  type 'sock_type sock = (unix, 'sock_type) Socket.sock
  type 'mode stream_sock = 'mode Socket.stream sock
  type dgram_sock = Socket.dgram sock
  type sock_addr = unix Socket.sock_addr

  val unixAF : Socket.AF.addr_family
  val toAddr : string -> sock_addr
  val fromAddr : sock_addr -> string

  structure Strm :
  sig
    val socket : unit -> 'mode stream_sock
    val socketPair : unit -> 'mode stream_sock * 'mode stream_sock
  end

  structure DGrm :
  sig
    val socket : unit -> dgram_sock
    val socketPair : unit -> dgram_sock * dgram_sock
  end
end

structure UnixSock :> UNIX_SOCK =
struct
  datatype unix = Local
  type 'sock_type sock = (unix, 'sock_type) Socket.sock
  type 'mode stream_sock = 'mode Socket.stream sock
  type dgram_sock = Socket.dgram sock
  type sock_addr = unix Socket.sock_addr

  val unixAF = Network.family (_const "AF_UNIX")
  val path : CStruct.field = _field "struct sockaddr_un.sun_path"

  (* A name that starts with a zero is not in the file system, and all of its bytes count. *)
  fun isAbstract (name : string) : bool = String.isPrefix "\000" name

  (* As long as the system makes it, so that `sameAddr` finds the two equal. *)
  fun toAddr (name : string) : sock_addr =
    let
      val stored = if isAbstract name orelse name = "" then name else SystemCall.text name ^ "\000"
    in
      if size stored > #size path then SystemCall.fail (_const "ENAMETOOLONG")
      else
        Network.newAddress (_const "AF_UNIX", #offset path + size stored, fn record =>
          CStruct.put (record, #offset path, stored))
    end

  fun fromAddr (address : sock_addr) : string =
    let
      val whole = Network.addressBytes address
      val stored = String.extract (whole, Int.min (#offset path, size whole), NONE)
    in
      if isAbstract stored then stored else CStruct.string (Network.storage address, #offset path)
    end

  structure Strm =
  struct
    fun socket () = GenericSock.socket (unixAF, Socket.SOCK.stream)
    fun socketPair () = GenericSock.socketPair (unixAF, Socket.SOCK.stream)
  end

  structure DGrm =
  struct
    fun socket () = GenericSock.socket (unixAF, Socket.SOCK.dgram)
    fun socketPair () = GenericSock.socketPair (unixAF, Socket.SOCK.dgram)
  end
end
