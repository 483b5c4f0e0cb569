(* Readers and writers on file descriptors, for vectors that are strings underneath. *)

functor Files
  (structure Parts : STREAM_PARTS where type PrimIO.pos = Position.int
   val toString : Parts.Vector.vector -> string
   val fromString : string -> Parts.Vector.vector) :
sig
  (* A file that is not to be asked for its position has none. *)
  type file = {file : int, name : string, hasPosition : bool}

  val reader : file -> Parts.PrimIO.reader
  val writer : file * int -> Parts.PrimIO.writer
  val chunkSize : int

  val openIn : string -> Parts.PrimIO.reader
  val openOut : string -> Parts.PrimIO.writer * IO.buffer_mode
  val openAppend : string -> Parts.PrimIO.writer * IO.buffer_mode
end =
struct
  structure PrimIO = Parts.PrimIO
  type file = {file : int, name : string, hasPosition : bool}

  val chunkSize = 16384

  (* What readers and writers share. *)
  fun common ({file, hasPosition, ...} : file, event : int) =
    let
      val isClosed = ref false
      fun descriptor () : int = if !isClosed then raise IO.ClosedStream else file
      fun ifPlaced (operation : 'a) : 'a option = if hasPosition then SOME operation else NONE
      fun isReady (timeout : int) : bool = Descriptors.poll ([(descriptor (), event)], timeout) <> [0]
    in
      { descriptor = descriptor
      , block = SOME (fn () => ignore (isReady ~1))
      , isReady = SOME (fn () => isReady 0)
      , getPos = ifPlaced (fn () => Descriptors.seek (descriptor (), 0, _const "SEEK_CUR"))
      , setPos = ifPlaced (fn position => ignore (Descriptors.seek (descriptor (), position, _const "SEEK_SET")))
      , endPos = ifPlaced (fn () => FileStatus.size (FileStatus.fstat (descriptor ())))
      , close = fn () => if !isClosed then () else (isClosed := true; Descriptors.close file) }
    end

  (* Waits, if the descriptor was set not to. *)
  fun patiently (block : (unit -> unit) option, transfer : unit -> int) : int =
    transfer ()
    handle e =>
      if SystemCall.isError (_const "EAGAIN", e) then (Option.valOf block (); patiently (block, transfer))
      else raise e

  (* Every read goes through this, so that only what arrives is allocated. *)
  val scratch : bytes option ref = ref NONE

  fun room (count : int) : bytes =
    if count > chunkSize then CStruct.new count
    else case !scratch of SOME bytes => bytes | NONE => (scratch := SOME (CStruct.new chunkSize); room count)

  fun reader (source as {file, name, ...} : file) : PrimIO.reader =
    let
      val {descriptor, block, isReady, getPos, setPos, endPos, close} = common (source, _const "POLLIN")
      fun readVec (count : int) : Parts.Vector.vector =
        let
          val bytes = (Bounds.checkLength count; room count)
          val length = patiently (block, fn () => Descriptors.read (descriptor (), bytes, count))
        in
          fromString (CStruct.between (bytes, 0, length))
        end
      fun avail () : int option =
        case (getPos, endPos) of (SOME here, SOME last) => SOME (Int.max (0, last () - here ())) | _ => NONE
    in
      PrimIO.augmentReader (PrimIO.RD
        { name = name, chunkSize = chunkSize, readVec = SOME readVec, readArr = NONE, readVecNB = NONE, readArrNB = NONE
        , block = block, canInput = isReady, avail = avail, getPos = getPos, setPos = setPos, endPos = endPos
        , verifyPos = getPos, close = close, ioDesc = SOME (Descriptors.Descriptor file) })
    end

  fun writer (target as {file, name, ...} : file, chunkSize : int) : PrimIO.writer =
    let
      val {descriptor, block, isReady, getPos, setPos, endPos, close} = common (target, _const "POLLOUT")
      fun writeVec (slice : Parts.VectorSlice.slice) : int =
        let
          val (data, start, count) = Parts.VectorSlice.base slice
          val text = if count = size (toString data) then toString data else substring (toString data, start, count)
        in
          (* The runtime knows what a closed pipe means there. *)
          if descriptor () = 1 then (StandardOutput.write text; count)
          else patiently (block, fn () => Descriptors.write (file, text))
        end
    in
      PrimIO.augmentWriter (PrimIO.WR
        { name = name, chunkSize = chunkSize, writeVec = SOME writeVec, writeArr = NONE, writeVecNB = NONE
        , writeArrNB = NONE, block = block, canOutput = isReady, getPos = getPos, setPos = setPos, endPos = endPos
        , verifyPos = getPos, close = close, ioDesc = SOME (Descriptors.Descriptor file) })
    end

  fun opened (name : string, function : string, flags : int) : file =
    StreamErrors.attempt (name, function, fn () =>
      let
        val file = Descriptors.openFile (name, flags, _const "DEFFILEMODE")
        val hasPosition = FileStatus.isRegular file
      in
        if hasPosition andalso function = "openAppend" then ignore (Descriptors.seek (file, 0, _const "SEEK_END"))
        else ();
        {file = file, name = name, hasPosition = hasPosition}
      end)

  fun forWriting (name : string, function : string, flag : int) : PrimIO.writer * IO.buffer_mode =
    let
      val () = Hint.outOfLine ()
      val target as {file, hasPosition, ...} = opened (name, function, _const "O_WRONLY" + _const "O_CREAT" + flag)
      val isTerminal = not hasPosition andalso Descriptors.isTerminal file
    in
      (writer (target, chunkSize), if isTerminal then IO.LINE_BUF else IO.BLOCK_BUF)
    end

  fun openIn (name : string) : PrimIO.reader =
    (Hint.outOfLine (); reader (opened (name, "openIn", _const "O_RDONLY")))
  fun openOut (name : string) = forWriting (name, "openOut", _const "O_TRUNC")
  fun openAppend (name : string) = forWriting (name, "openAppend", _const "O_APPEND")
end
