signature INET_SOCK =
sig
  type inet
  type 'sock_type sock = (inet, 'sock_type) Socket.sock
  type 'mode stream_sock = 'mode Socket.stream sock
  type dgram_sock = Socket.dgram sock
  type sock_addr = inet Socket.sock_addr

  val inetAF : Socket.AF.addr_family
  val toAddr : Network.in_addr * int -> sock_addr
  val fromAddr : sock_addr -> Network.in_addr * int
  val any : int -> sock_addr

  structure UDP :
  sig
    val socket : unit -> dgram_sock
    val socket' : int -> dgram_sock
  end

  structure TCP :
  sig
    val socket : unit -> 'mode stream_sock
    val socket' : int -> 'mode stream_sock
    val getNODELAY : 'mode stream_sock -> bool
    val setNODELAY : 'mode stream_sock * bool -> unit
  end
end

structure INetSock :> INET_SOCK =
struct
  datatype inet = Inet
  type 'sock_type sock = (inet, 'sock_type) Socket.sock
  type 'mode stream_sock = 'mode Socket.stream sock
  type dgram_sock = Socket.dgram sock
  type sock_addr = inet Socket.sock_addr

  val inetAF = Network.family (_const "AF_INET")
  val hostAt : int = #offset (_field "struct sockaddr_in.sin_addr")

  fun toAddr (host : Network.in_addr, port : int) : sock_addr =
    Network.newAddress (_const "AF_INET", _size "struct sockaddr_in", fn record =>
      ( CStruct.set (record, _field "struct sockaddr_in.sin_port", Network.swap port)
      ; CStruct.put (record, hostAt, Network.hostBytes host) ))

  fun fromAddr (address : sock_addr) : Network.in_addr * int =
    let
      val record = Network.storage address
    in
      ( Network.host (CStruct.between (record, hostAt, hostAt + _size "struct in_addr"))
      , Network.swap (CStruct.get (record, _field "struct sockaddr_in.sin_port")) )
    end

  fun any (port : int) : sock_addr = toAddr (Network.host "\000\000\000\000", port)

  structure UDP =
  struct
    fun socket' (protocol : int) : dgram_sock = GenericSock.socket' (inetAF, Socket.SOCK.dgram, protocol)
    fun socket () : dgram_sock = socket' 0
  end

  structure TCP =
  struct
    fun socket' (protocol : int) : 'mode stream_sock = GenericSock.socket' (inetAF, Socket.SOCK.stream, protocol)
    fun socket () : 'mode stream_sock = socket' 0

    val noDelay : SocketOptions.key = (_const "IPPROTO_TCP", _const "TCP_NODELAY")
    fun getNODELAY (socket : 'mode stream_sock) : bool = SocketOptions.getBool (socket, noDelay)
    fun setNODELAY (socket : 'mode stream_sock, isOn : bool) : unit = SocketOptions.setBool (socket, noDelay, isOn)
  end
end
