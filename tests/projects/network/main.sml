fun check (name, holds) = print (name ^ (if holds then " ok\n" else " WRONG\n"))
fun fails action = (ignore (action ()); false) handle OS.SysErr _ => true
val bytes = Word8VectorSlice.full o Byte.stringToBytes
val text = Byte.bytesToString
val loopback = valOf (NetHostDB.fromString "127.0.0.1")
fun waitFor socket = Socket.select {rds = [Socket.sockDesc socket], wrs = [], exs = [], timeout = NONE}

val () = check ("addresses",
  map (Option.map NetHostDB.toString o NetHostDB.fromString) [" 1.2.3.4x", "0x7f.1", "010.0.258", "1.2.3.256", "x", "99999999999"]
  = [SOME "1.2.3.4", SOME "127.0.0.1", SOME "8.0.1.2", SOME "1.2.0.3", NONE, NONE]
  andalso INetSock.fromAddr (INetSock.toAddr (loopback, 258)) = (loopback, 258)
  andalso Socket.AF.toString (Socket.familyOfAddr (INetSock.any 0)) = "INET"
  andalso Socket.SOCK.fromString "DGRAM" = SOME Socket.SOCK.dgram)

val server : Socket.passive INetSock.stream_sock = INetSock.TCP.socket ()
val () = (Socket.Ctl.setREUSEADDR (server, true); Socket.bind (server, INetSock.toAddr (loopback, 0)))
val () = Socket.listen (server, 4)
val () = check ("nobody waits", not (isSome (Socket.acceptNB server)))
val client : Socket.active INetSock.stream_sock = INetSock.TCP.socket ()
val () = Socket.connect (client, Socket.Ctl.getSockName server)
val (served, peer) = Socket.accept server
val () = check ("peers", Socket.sameAddr (peer, Socket.Ctl.getSockName client)
                         andalso Socket.sameAddr (Socket.Ctl.getPeerName served, peer))

val () = (INetSock.TCP.setNODELAY (client, true); Socket.Ctl.setLINGER (client, SOME (Time.fromSeconds 2)))
val () = check ("options",
  INetSock.TCP.getNODELAY client andalso Socket.Ctl.getREUSEADDR server andalso not (Socket.Ctl.getERROR client)
  andalso Socket.Ctl.getLINGER client = SOME (Time.fromSeconds 2) andalso Socket.Ctl.getLINGER served = NONE
  andalso Socket.Ctl.getTYPE client = Socket.SOCK.stream andalso Socket.Ctl.getRCVBUF client > 0
  andalso not (Socket.Ctl.getATMARK client) andalso OS.IO.kind (Socket.ioDesc client) = OS.IO.Kind.socket)

val () =
  let
    val both = [Socket.sockDesc served]
    val {rds, wrs, exs} = Socket.select {rds = both, wrs = both, exs = both, timeout = SOME Time.zeroTime}
    val room = Word8Array.array (5, 0w46)
  in
    check ("quiet", map length [rds, wrs, exs] = [0, 1, 0] andalso Socket.recvVecNB (served, 1) = NONE);
    check ("stream",
      Socket.sendVec (client, Word8VectorSlice.subslice (bytes "-hello", 1, NONE)) = 5
      andalso length (#rds (waitFor served)) = 1 andalso Socket.Ctl.getNREAD served = 5
      andalso text (Socket.recvVec' (served, 2, {peek = true, oob = false})) = "he"
      andalso Socket.recvArr (served, Word8ArraySlice.slice (room, 1, SOME 3)) = 3
      andalso text (Word8Array.vector room) = ".hel." andalso text (Socket.recvVec (served, 9)) = "lo");
    Socket.shutdown (client, Socket.NO_SENDS);
    check ("ended", text (Socket.recvVec (served, 9)) = "" andalso fails (fn () => Socket.sendVec (client, bytes "x"))
                    andalso ((ignore (Socket.recvVec (served, ~1)); false) handle Size => true));
    Socket.close served; Socket.close client;
    check ("closed", fails (fn () => Socket.recvVec (client, 1)) andalso fails (fn () => waitFor client))
  end

val () = check ("errors",
  (Socket.bind (INetSock.TCP.socket (), Socket.Ctl.getSockName server); false)
  handle OS.SysErr (_, SOME error) => OS.errorName error = "addrinuse" andalso OS.syserror "addrinuse" = SOME error)

val () =
  let
    val (a, b) = (INetSock.UDP.socket (), INetSock.UDP.socket ())
    val () = app (fn socket => Socket.bind (socket, INetSock.toAddr (loopback, 0))) [a, b]
    val isEmpty = not (isSome (Socket.recvVecFromNB (b, 9)))
    val (data, sender) = (Socket.sendVecTo (a, Socket.Ctl.getSockName b, bytes "gram"); Socket.recvVecFrom (b, 9))
  in
    check ("datagram", isEmpty andalso text data = "gram" andalso Socket.sameAddr (sender, Socket.Ctl.getSockName a))
  end

val () =
  let
    val (listener, caller, place) = (UnixSock.Strm.socket (), UnixSock.Strm.socket (), UnixSock.toAddr "place")
    val () = (Socket.bind (listener, place); Socket.listen (listener, 1))
    val isConnected = Socket.connectNB (caller, place)
    val (answerer, unnamed) = valOf (Socket.acceptNB listener)
    fun fill () = case Socket.sendVecNB (caller, bytes (CharVector.tabulate (9000, fn _ => #"u"))) of NONE => () | _ => fill ()
  in
    fill ();
    check ("local", isConnected andalso text (Socket.recvVec (answerer, 2)) = "uu" andalso UnixSock.fromAddr unnamed = ""
                    andalso Socket.sameAddr (place, Socket.Ctl.getSockName listener)
                    andalso UnixSock.fromAddr (Socket.Ctl.getPeerName caller) = "place"
                    andalso fails (fn () => UnixSock.toAddr (CharVector.tabulate (200, fn _ => #"x"))));
    OS.FileSys.remove "place"
  end

val () =
  let val (left, right) = UnixSock.Strm.socketPair ()
  in check ("pair", Socket.sendVec (left, bytes "ab") = 2 andalso text (Socket.recvVec (right, 2)) = "ab") end

(* A number needs no name server. The tables of protocols and services are files that a machine may lack. *)
val () = check ("databases",
  Option.map NetHostDB.addrs (NetHostDB.getByName "127.0.0.1") = SOME [loopback]
  andalso SOME (NetHostDB.getHostName ()) = Option.map #2 (List.find (fn (key, _) => key = "nodename") (Posix.ProcEnv.uname ()))
  andalso Option.map NetProtDB.protocol (NetProtDB.getByName "tcp")
          = (if OS.FileSys.access ("/etc/protocols", []) then SOME 6 else NONE)
  andalso Option.map NetServDB.port (NetServDB.getByPort (22, SOME "tcp"))
          = (if OS.FileSys.access ("/etc/services", []) then SOME 22 else NONE)
  andalso not (isSome (NetServDB.getByName ("no such service", NONE))))
