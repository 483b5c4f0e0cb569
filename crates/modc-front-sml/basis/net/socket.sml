structure Socket :> SOCKET
  where type ('af, 'sock_type) sock = ('af, 'sock_type) Network.sock
  where type 'af sock_addr = 'af Network.sock_addr
  where type SOCK.sock_type = Network.sock_type =
struct
  structure Lib =
  struct
    val bind = _import "bind" : C.int * string * C.socklen -> C.int;
    val listen = _import "listen" : C.int * C.int -> C.int;
    val accept = _import "accept" : C.int * bytes * C.socklen ref -> C.int;
    val connect = _import "connect" : C.int * string * C.socklen -> C.int;
    val shutdown = _import "shutdown" : C.int * C.int -> C.int;
    val getsockname = _import "getsockname" : C.int * bytes * C.socklen ref -> C.int;
    val getpeername = _import "getpeername" : C.int * bytes * C.socklen ref -> C.int;
    val sockatmark = _import "sockatmark" : C.int -> C.int;
    val ioctl = _import "modc_c_ioctl" : C.int * C.int * C.int ref -> C.int;
    val fcntl = _import "modc_c_fcntl" : C.int * C.int * C.int -> C.int;
    val send = _import "send" : C.int * string * C.size * C.int -> C.ssize;
    val sendto = _import "sendto" : C.int * string * C.size * C.int * string * C.socklen -> C.ssize;
    val recvfrom = _import "recvfrom" : C.int * bytes * C.size * C.int * bytes * C.socklen ref -> C.ssize;
  end

  type ('af, 'sock_type) sock = ('af, 'sock_type) Network.sock
  type 'af sock_addr = 'af Network.sock_addr
  type dgram = unit
  type 'mode stream = unit
  type passive = unit
  type active = unit

  val file = SocketOptions.file
  val union = _prim "word_or" : int * int -> int
  val common = _prim "word_and" : int * int -> int

  fun nameIn (names : (string * ''a) list, wanted : ''a) : string =
    case List.find (fn (_, value) => value = wanted) names of SOME (name, _) => name | NONE => "<UNKNOWN>"
  fun valueIn (names : (string * 'a) list, wanted : string) : 'a option =
    Option.map #2 (List.find (fn (name, _) => name = wanted) names)

  structure AF =
  struct
    type addr_family = Network.addr_family

    fun list () : (string * addr_family) list =
      List.map (fn (name, number) => (name, Network.family number))
        [ ("UNIX", _const "AF_UNIX"), ("INET", _const "AF_INET"), ("INET6", _const "AF_INET6")
        , ("UNSPEC", _const "AF_UNSPEC") ]
    fun toString (family : addr_family) : string = nameIn (list (), family)
    fun fromString (name : string) : addr_family option = valueIn (list (), name)
  end

  structure SOCK =
  struct
    type sock_type = Network.sock_type

    val stream = Network.kind (_const "SOCK_STREAM")
    val dgram = Network.kind (_const "SOCK_DGRAM")
    fun list () : (string * sock_type) list = [("STREAM", stream), ("DGRAM", dgram)]
    fun toString (kind : sock_type) : string = nameIn (list (), kind)
    fun fromString (name : string) : sock_type option = valueIn (list (), name)
  end

  (* Makes a call that fills in an address, and gives its result with that. *)
  fun withAddress (call : bytes * C.socklen ref -> int) : int * 'af sock_addr =
    let
      val room : int = _size "struct sockaddr_storage"
      val (record, length) = (CStruct.new room, ref (C.fromInt room))
      val result = SystemCall.int (fn () => call (record, length))
    in
      (result, Network.address (CStruct.between (record, 0, Int.min (room, C.toInt (!length)))))
    end

  structure Ctl =
  struct
    structure Options = SocketOptions

    fun key (name : C.int) : Options.key = (_const "SOL_SOCKET", name)

    fun getBROADCAST socket = Options.getBool (socket, key (_const "SO_BROADCAST"))
    fun setBROADCAST (socket, value) = Options.setBool (socket, key (_const "SO_BROADCAST"), value)
    fun getDEBUG socket = Options.getBool (socket, key (_const "SO_DEBUG"))
    fun setDEBUG (socket, value) = Options.setBool (socket, key (_const "SO_DEBUG"), value)
    fun getDONTROUTE socket = Options.getBool (socket, key (_const "SO_DONTROUTE"))
    fun setDONTROUTE (socket, value) = Options.setBool (socket, key (_const "SO_DONTROUTE"), value)
    fun getKEEPALIVE socket = Options.getBool (socket, key (_const "SO_KEEPALIVE"))
    fun setKEEPALIVE (socket, value) = Options.setBool (socket, key (_const "SO_KEEPALIVE"), value)
    fun getOOBINLINE socket = Options.getBool (socket, key (_const "SO_OOBINLINE"))
    fun setOOBINLINE (socket, value) = Options.setBool (socket, key (_const "SO_OOBINLINE"), value)
    fun getREUSEADDR socket = Options.getBool (socket, key (_const "SO_REUSEADDR"))
    fun setREUSEADDR (socket, value) = Options.setBool (socket, key (_const "SO_REUSEADDR"), value)
    fun getRCVBUF socket = Options.getInt (socket, key (_const "SO_RCVBUF"))
    fun setRCVBUF (socket, value) = Options.setInt (socket, key (_const "SO_RCVBUF"), value)
    fun getSNDBUF socket = Options.getInt (socket, key (_const "SO_SNDBUF"))
    fun setSNDBUF (socket, value) = Options.setInt (socket, key (_const "SO_SNDBUF"), value)
    fun getERROR socket = Options.getBool (socket, key (_const "SO_ERROR"))
    fun getTYPE socket = Network.kind (Options.getInt (socket, key (_const "SO_TYPE")))

    fun getLINGER socket : Time.time option =
      let
        val value = Options.get (socket, key (_const "SO_LINGER"), _size "struct linger")
      in
        if CStruct.get (value, _field "struct linger.l_onoff") = 0 then NONE
        else SOME (Times.fromSeconds (CStruct.get (value, _field "struct linger.l_linger")))
      end

    fun setLINGER (socket, time : Time.time option) : unit =
      let
        fun fill (value : bytes) (seconds : intinf) : unit =
          if seconds < 0 orelse seconds > 0x7FFFFFFF then raise Time.Time
          else
            ( CStruct.set (value, _field "struct linger.l_onoff", 1)
            ; CStruct.set (value, _field "struct linger.l_linger", IntInf.toInt seconds) )
      in
        Options.set (socket, key (_const "SO_LINGER"), _size "struct linger", fn value =>
          Option.app (fill value o Time.toSeconds) time)
      end

    fun getPeerName socket = #2 (withAddress (fn (to, length) => C.toInt (Lib.getpeername (file socket, to, length))))
    fun getSockName socket = #2 (withAddress (fn (to, length) => C.toInt (Lib.getsockname (file socket, to, length))))

    fun getNREAD socket : int =
      let val count : C.int ref = ref 0
      in SystemCall.unit (fn () => Lib.ioctl (file socket, _const "FIONREAD", count)); C.toInt (!count) end
    fun getATMARK socket : bool = SystemCall.int (fn () => C.toInt (Lib.sockatmark (file socket))) <> 0
  end

  fun sameAddr (a : 'af sock_addr, b : 'af sock_addr) : bool = Network.addressBytes a = Network.addressBytes b
  fun familyOfAddr (address : 'af sock_addr) : AF.addr_family =
    Network.family (CStruct.get (Network.storage address, _field "struct sockaddr_storage.ss_family"))

  fun unlessWaiting (action : unit -> 'a) : 'a option =
    SOME (action ())
    handle e =>
      if SystemCall.isError (_const "EAGAIN", e) orelse SystemCall.isError (_const "EINPROGRESS", e) then NONE
      else raise e

  (* For the calls that have no flag against waiting. *)
  fun withoutWaiting (socket : ('af, 'kind) sock, action : unit -> 'a) : 'a option =
    let
      val flags = SystemCall.int (fn () => C.toInt (Lib.fcntl (file socket, _const "F_GETFL", 0)))
      fun setFlags (flags : int) : unit =
        SystemCall.unit (fn () => Lib.fcntl (file socket, _const "F_SETFL", C.fromInt flags))
    in
      setFlags (union (flags, _const "O_NONBLOCK"));
      (unlessWaiting action handle e => (setFlags flags; raise e)) before setFlags flags
    end

  fun toAddress (call : C.int * string * C.socklen -> C.int, socket, address : 'af sock_addr) : unit =
    let val address = Network.addressBytes address
    in SystemCall.unit (fn () => call (file socket, address, C.fromInt (size address))) end

  fun bind (socket, address) : unit = toAddress (Lib.bind, socket, address)
  fun connect (socket, address) : unit = toAddress (Lib.connect, socket, address)
  fun connectNB (socket, address) : bool = Option.isSome (withoutWaiting (socket, fn () => connect (socket, address)))
  fun listen (socket, backlog : int) : unit =
    SystemCall.unit (fn () => Lib.listen (file socket, C.fromInt (Int.min (backlog, 0x7FFFFFFF))))

  fun accept socket =
    let val (accepted, peer) = withAddress (fn (to, length) => C.toInt (Lib.accept (file socket, to, length)))
    in (Network.socket accepted, peer) end
  fun acceptNB socket = withoutWaiting (socket, fn () => accept socket)

  fun close socket : unit = Descriptors.close (Network.descriptor socket)

  datatype shutdown_mode = NO_RECVS | NO_SENDS | NO_RECVS_OR_SENDS

  fun shutdown (socket, mode : shutdown_mode) : unit =
    SystemCall.unit (fn () => Lib.shutdown (file socket,
      case mode of
        NO_RECVS => _const "SHUT_RD"
      | NO_SENDS => _const "SHUT_WR"
      | NO_RECVS_OR_SENDS => _const "SHUT_RDWR"))

  type sock_desc = int
  val sockDesc = Network.descriptor
  fun sameDesc (a : sock_desc, b : sock_desc) : bool = a = b
  fun ioDesc socket : Descriptors.iodesc = Descriptors.Descriptor (Network.descriptor socket)

  fun select {rds : sock_desc list, wrs : sock_desc list, exs : sock_desc list, timeout : Time.time option} =
    let
      fun asking (event : int) : sock_desc list -> (int * int) list = List.map (fn socket => (socket, event))
      val wanted = asking (_const "POLLIN") rds @ asking (_const "POLLOUT") wrs @ asking (_const "POLLPRI") exs
      val results = Descriptors.poll (wanted, Times.timeout timeout)
      (* After an error or a hang-up, no transfer would block. *)
      val broken = union (_const "POLLERR", _const "POLLHUP")
      fun ready (event : int, others : int) : sock_desc list =
        ListPair.foldr (fn ((socket, asked), result, rest) =>
          if common (result, _const "POLLNVAL") <> 0 then SystemCall.fail (_const "EBADF")
          else if asked = event andalso common (result, union (event, others)) <> 0 then socket :: rest
          else rest) [] (wanted, results)
    in
      {rds = ready (_const "POLLIN", broken), wrs = ready (_const "POLLOUT", broken), exs = ready (_const "POLLPRI", 0)}
    end

  type out_flags = {don't_route : bool, oob : bool}
  type in_flags = {peek : bool, oob : bool}

  val plainOut : out_flags = {don't_route = false, oob = false}
  val plainIn : in_flags = {peek = false, oob = false}

  fun flag (isSet : bool, bit : int) : int = if isSet then bit else 0
  fun outFlags ({don't_route, oob} : out_flags) : int =
    flag (don't_route, _const "MSG_DONTROUTE") + flag (oob, _const "MSG_OOB")
  fun inFlags ({peek, oob} : in_flags) : int = flag (peek, _const "MSG_PEEK") + flag (oob, _const "MSG_OOB")

  (* A transfer takes a further flag, which says whether it waits. *)
  fun blocking (transfer : int -> 'a) : 'a = transfer 0
  fun nonBlocking (transfer : int -> 'a) : 'a option = unlessWaiting (fn () => transfer (_const "MSG_DONTWAIT"))

  fun ofVec (data : Word8VectorSlice.slice) : string = Raw.stringOfWord8Vector (Word8VectorSlice.vector data)
  fun ofArr (data : Word8ArraySlice.slice) : string = Raw.stringOfWord8Vector (Word8ArraySlice.vector data)

  fun send (socket, data : string, flags : int) (waiting : int) : int =
    SystemCall.int (fn () => C.toInt (Lib.send (file socket, data, C.fromInt (size data), C.fromInt (flags + waiting))))

  fun sendTo (socket, address : 'af sock_addr, data : string, flags : int) (waiting : int) : unit =
    let
      val (address, flags) = (Network.addressBytes address, C.fromInt (flags + waiting))
    in
      ignore (SystemCall.int (fn () =>
        C.toInt (Lib.sendto (file socket, data, C.fromInt (size data), flags, address, C.fromInt (size address)))))
    end

  fun receiveVec (socket : ('af, 'kind) sock, count : int, flags : int) (waiting : int) =
    let
      val data = (Bounds.checkLength count; CStruct.new count)
      val (received, sender : 'af sock_addr) = withAddress (fn (to, length) =>
        C.toInt (Lib.recvfrom (file socket, data, C.fromInt count, C.fromInt (flags + waiting), to, length)))
    in
      (Raw.word8VectorOfString (CStruct.between (data, 0, received)), sender)
    end

  fun receiveArr (socket, slice : Word8ArraySlice.slice, flags : int) (waiting : int) =
    let
      val (array, start, count) = Word8ArraySlice.base slice
      val (data, sender) = receiveVec (socket, count, flags) waiting
    in
      Word8Array.copyVec {src = data, dst = array, di = start}; (Word8Vector.length data, sender)
    end

  fun sendVec' (socket, data, flags) = blocking (send (socket, ofVec data, outFlags flags))
  fun sendVec (socket, data) = sendVec' (socket, data, plainOut)
  fun sendVecNB' (socket, data, flags) = nonBlocking (send (socket, ofVec data, outFlags flags))
  fun sendVecNB (socket, data) = sendVecNB' (socket, data, plainOut)
  fun sendArr' (socket, data, flags) = blocking (send (socket, ofArr data, outFlags flags))
  fun sendArr (socket, data) = sendArr' (socket, data, plainOut)
  fun sendArrNB' (socket, data, flags) = nonBlocking (send (socket, ofArr data, outFlags flags))
  fun sendArrNB (socket, data) = sendArrNB' (socket, data, plainOut)

  fun sendVecTo' (socket, address, data, flags) = blocking (sendTo (socket, address, ofVec data, outFlags flags))
  fun sendVecTo (socket, address, data) = sendVecTo' (socket, address, data, plainOut)
  fun sendVecToNB' (socket, address, data, flags) =
    Option.isSome (nonBlocking (sendTo (socket, address, ofVec data, outFlags flags)))
  fun sendVecToNB (socket, address, data) = sendVecToNB' (socket, address, data, plainOut)
  fun sendArrTo' (socket, address, data, flags) = blocking (sendTo (socket, address, ofArr data, outFlags flags))
  fun sendArrTo (socket, address, data) = sendArrTo' (socket, address, data, plainOut)
  fun sendArrToNB' (socket, address, data, flags) =
    Option.isSome (nonBlocking (sendTo (socket, address, ofArr data, outFlags flags)))
  fun sendArrToNB (socket, address, data) = sendArrToNB' (socket, address, data, plainOut)

  fun recvVec' (socket, count, flags) = blocking (#1 o receiveVec (socket, count, inFlags flags))
  fun recvVec (socket, count) = recvVec' (socket, count, plainIn)
  fun recvVecNB' (socket, count, flags) = nonBlocking (#1 o receiveVec (socket, count, inFlags flags))
  fun recvVecNB (socket, count) = recvVecNB' (socket, count, plainIn)
  fun recvArr' (socket, slice, flags) = blocking (#1 o receiveArr (socket, slice, inFlags flags))
  fun recvArr (socket, slice) = recvArr' (socket, slice, plainIn)
  fun recvArrNB' (socket, slice, flags) = nonBlocking (#1 o receiveArr (socket, slice, inFlags flags))
  fun recvArrNB (socket, slice) = recvArrNB' (socket, slice, plainIn)

  fun recvVecFrom' (socket, count, flags) = blocking (receiveVec (socket, count, inFlags flags))
  fun recvVecFrom (socket, count) = recvVecFrom' (socket, count, plainIn)
  fun recvVecFromNB' (socket, count, flags) = nonBlocking (receiveVec (socket, count, inFlags flags))
  fun recvVecFromNB (socket, count) = recvVecFromNB' (socket, count, plainIn)
  fun recvArrFrom' (socket, slice, flags) = blocking (receiveArr (socket, slice, inFlags flags))
  fun recvArrFrom (socket, slice) = recvArrFrom' (socket, slice, plainIn)
  fun recvArrFromNB' (socket, slice, flags) = nonBlocking (receiveArr (socket, slice, inFlags flags))
  fun recvArrFromNB (socket, slice) = recvArrFromNB' (socket, slice, plainIn)
end
