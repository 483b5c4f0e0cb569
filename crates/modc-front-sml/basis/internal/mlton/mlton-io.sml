structure TemporaryFiles =
struct
  structure FileSys = Posix.FileSys

  (* Makes a file that was not there, for its owner alone. *)
  fun create (parts as {prefix, suffix} : {prefix : string, suffix : string}) : string * FileSys.file_desc =
    let
      val name = concat [prefix, MLton'Random.alphaNumString 6, suffix]
      val mode = FileSys.S.flags [FileSys.S.irusr, FileSys.S.iwusr]
    in
      (name, FileSys.createf (name, FileSys.O_WRONLY, FileSys.O.excl, mode))
      handle e as OS.SysErr (_, error) => if error = SOME Posix.Error.exist then create parts else raise e
    end

  fun isUsable (folder : string) : bool =
    (OS.Path.isAbsolute folder andalso OS.Path.isCanonical folder andalso OS.FileSys.isDir folder)
    handle OS.SysErr _ => false

  fun prefix (file : string) : string =
    case Option.mapPartial (Option.filter isUsable) (OS.Process.getEnv "TMPDIR") of
      SOME folder => OS.Path.joinDirFile {dir = folder, file = file}
    | NONE => "/tmp/" ^ file
end

functor DescriptorStreams
  (structure Streams : IMPERATIVE_IO
   val empty : unit -> Streams.vector
   val reader : {fd : Posix.IO.file_desc, name : string, initBlkMode : bool} -> Streams.StreamIO.reader
   val writer :
     {fd : Posix.IO.file_desc, name : string, appendMode : bool, initBlkMode : bool, chunkSize : int}
     -> Streams.StreamIO.writer
   val ofReader : Streams.StreamIO.reader -> OS.IO.iodesc option
   val ofWriter : Streams.StreamIO.writer -> OS.IO.iodesc option) : MLTON_IO =
struct
  open Streams
  type file_desc = Posix.IO.file_desc

  fun newIn (fd : file_desc, name : string) : instream =
    mkInstream (StreamIO.mkInstream (reader {fd = fd, name = name, initBlkMode = true}, empty ()))

  fun newOut (fd : file_desc, name : string) : outstream =
    mkOutstream (StreamIO.mkOutstream
      ( writer {fd = fd, name = name, appendMode = false, initBlkMode = true, chunkSize = TextFiles.chunkSize}
      , if Posix.ProcEnv.isatty fd then IO.LINE_BUF else IO.BLOCK_BUF ))

  fun descriptor (function : string, found : OS.IO.iodesc option) : file_desc =
    case Option.mapPartial Posix.FileSys.iodToFD found of
      SOME fd => fd
    | NONE => raise IO.Io {name = "<stream>", function = function, cause = Fail "it has no file descriptor"}

  (* Asking for the reader or the writer ends the functional stream, so a new one takes its place. *)
  fun inFd (stream : instream) : file_desc =
    let val (source, unread) = StreamIO.getReader (getInstream stream)
    in setInstream (stream, StreamIO.mkInstream (source, unread)); descriptor ("inFd", ofReader source) end

  fun outFd (stream : outstream) : file_desc =
    let val (sink, mode) = StreamIO.getWriter (getOutstream stream)
    in setOutstream (stream, StreamIO.mkOutstream (sink, mode)); descriptor ("outFd", ofWriter sink) end

  fun mkstemps (parts : {prefix : string, suffix : string}) : string * outstream =
    let val (name, fd) = TemporaryFiles.create parts in (name, newOut (fd, name)) end
  fun mkstemp (prefix : string) : string * outstream = mkstemps {prefix = prefix, suffix = ""}
  val tempPrefix = TemporaryFiles.prefix
end

structure MLton'TextIO = DescriptorStreams
  (structure Streams = TextIO
   fun empty () = ""
   val reader = Posix.IO.mkTextReader
   val writer = Posix.IO.mkTextWriter
   fun ofReader (TextPrimIO.RD {ioDesc, ...}) = ioDesc
   fun ofWriter (TextPrimIO.WR {ioDesc, ...}) = ioDesc)

structure MLton'BinIO = DescriptorStreams
  (structure Streams = BinIO
   fun empty () = Word8Vector.fromList []
   val reader = Posix.IO.mkBinReader
   val writer = Posix.IO.mkBinWriter
   fun ofReader (BinPrimIO.RD {ioDesc, ...}) = ioDesc
   fun ofWriter (BinPrimIO.WR {ioDesc, ...}) = ioDesc)
