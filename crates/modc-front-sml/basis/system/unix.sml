signature UNIX =
sig
  type ('a, 'b) proc
  type signal

  datatype exit_status = W_EXITED | W_EXITSTATUS of word8 | W_SIGNALED of signal | W_STOPPED of signal
  val fromStatus : OSProcess.status -> exit_status

  val executeInEnv : string * string list * string list -> ('a, 'b) proc
  val execute : string * string list -> ('a, 'b) proc

  val textInstreamOf : (TextIO.instream, 'a) proc -> TextIO.instream
  val binInstreamOf : (BinIO.instream, 'a) proc -> BinIO.instream
  val textOutstreamOf : ('a, TextIO.outstream) proc -> TextIO.outstream
  val binOutstreamOf : ('a, BinIO.outstream) proc -> BinIO.outstream
  val streamsOf : (TextIO.instream, TextIO.outstream) proc -> TextIO.instream * TextIO.outstream

  val reap : ('a, 'b) proc -> OSProcess.status
  val kill : ('a, 'b) proc * signal -> unit
  val exit : word8 -> 'a
end

structure Unix :> UNIX where type signal = Posix.Signal.signal where type exit_status = Posix.Process.exit_status =
struct
  datatype exit_status = datatype Posix.Process.exit_status
  type signal = Posix.Signal.signal

  (* Our end of a pipe, the stream on it once one is asked for, and how to close it. *)
  type 'stream channel = {file : int, stream : 'stream option ref, close : (unit -> unit) ref}
  type ('a, 'b) proc = {pid : int, from : 'a channel, to : 'b channel, status : OSProcess.status option ref}

  val fromStatus = Posix.Process.fromStatus

  fun channel (file : int) : 'a channel =
    {file = file, stream = ref NONE, close = ref (fn () => Descriptors.close file)}

  fun executeInEnv (program : string, arguments : string list, environment : string list) : ('a, 'b) proc =
    let
      val () = (FileStatus.checkProgram program; TextIO.flushOut TextIO.stdOut)
      val (input, output) = (PosixIO.pipe (), PosixIO.pipe ())
      fun child () : int =
        ( PosixIO.dup2 {old = #infd input, new = 0}
        ; PosixIO.dup2 {old = #outfd output, new = 1}
        ; PosixProcess.exece (program, OSPath.file program :: arguments, environment) )
        handle _ => OSProcess.leave 126
      fun keepFromChildren (file : int) : unit = if file > 1 then PosixIO.setfd (file, PosixIO.FD.cloexec) else ()
      val () = List.app keepFromChildren [#infd input, #outfd input, #infd output, #outfd output]
      val pid = case PosixProcess.fork () of SOME pid => pid | NONE => child ()
    in
      List.app Descriptors.close [#infd input, #outfd output];
      {pid = pid, from = channel (#infd output), to = channel (#outfd input), status = ref NONE}
    end

  fun execute (program : string, arguments : string list) : ('a, 'b) proc =
    executeInEnv (program, arguments, PosixProcEnv.environ ())

  fun streamOn ({file, stream, close} : 'a channel, make : TextFiles.file -> 'a, closeStream : 'a -> unit) : 'a =
    case !stream of
      SOME made => made
    | NONE =>
        let val made = make {file = file, name = "<process>", hasPosition = false}
        in stream := SOME made; close := (fn () => closeStream made); made end

  fun textIn (file : TextFiles.file) : TextIO.instream =
    TextIO.mkInstream (TextIO.StreamIO.mkInstream (TextFiles.reader file, ""))
  fun binIn (file : TextFiles.file) : BinIO.instream =
    BinIO.mkInstream (BinIO.StreamIO.mkInstream (BinaryFiles.reader file, Word8Vector.fromList []))
  fun textOut (file : TextFiles.file) : TextIO.outstream =
    TextIO.mkOutstream (TextIO.StreamIO.mkOutstream (TextFiles.writer (file, TextFiles.chunkSize), IO.LINE_BUF))
  fun binOut (file : TextFiles.file) : BinIO.outstream =
    BinIO.mkOutstream (BinIO.StreamIO.mkOutstream (BinaryFiles.writer (file, BinaryFiles.chunkSize), IO.BLOCK_BUF))

  fun textInstreamOf (proc : (TextIO.instream, 'a) proc) = streamOn (#from proc, textIn, TextIO.closeIn)
  fun binInstreamOf (proc : (BinIO.instream, 'a) proc) = streamOn (#from proc, binIn, BinIO.closeIn)
  fun textOutstreamOf (proc : ('a, TextIO.outstream) proc) = streamOn (#to proc, textOut, TextIO.closeOut)
  fun binOutstreamOf (proc : ('a, BinIO.outstream) proc) = streamOn (#to proc, binOut, BinIO.closeOut)
  fun streamsOf (proc : (TextIO.instream, TextIO.outstream) proc) = (textInstreamOf proc, textOutstreamOf proc)

  fun reap (proc as {pid, from, to, status} : ('a, 'b) proc) : OSProcess.status =
    case !status of
      SOME status => status
    | NONE =>
        ( ! (#close to) () handle IO.Io _ => ()
        ; ! (#close from) ()
        ; status := SOME (#2 (OSProcess.wait (pid, 0)))
        ; reap proc )

  (* Once a process is reaped, its number may be another's. *)
  fun kill ({pid, status, ...} : ('a, 'b) proc, signal : signal) : unit =
    if Option.isSome (!status) then () else PosixProcess.kill (PosixProcess.K_PROC pid, signal)
  fun exit (code : word8) : 'a = PosixProcess.exit (if Cleanup.run () orelse code <> 0w0 then code else 0w1)
end
