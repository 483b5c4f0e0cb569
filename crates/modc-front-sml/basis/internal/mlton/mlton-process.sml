structure MLton'Process :> MLTON_PROCESS where type pid = Posix.Process.pid =
struct
  structure Process = Posix.Process
  structure FileSys = Posix.FileSys
  type pid = Process.pid
  type file_desc = FileSys.file_desc

  (* The status is a shell's for a program that cannot be run. *)
  fun start (replace : unit -> unit) : pid =
    case Process.fork () of SOME pid => pid | NONE => (replace () handle _ => (); Process.exit 0w127)

  fun spawn {args : string list, path : string} : pid = start (fn () => Process.exec (path, args))
  fun spawne {args : string list, env : string list, path : string} : pid =
    start (fn () => Process.exece (path, args, env))
  fun spawnp {args : string list, file : string} : pid = start (fn () => Process.execp (file, args))

  type input = unit
  type output = unit
  type none = unit
  type chain = unit
  type any = unit

  exception MisuseOfForget
  exception DoublyRedirected

  structure Child =
  struct
    (* Our end of a pipe to the child, and what it has become. *)
    datatype state =
      Absent
    | Descriptor of file_desc
    | HandedOn
    | TextIn of TextIO.instream
    | TextOut of TextIO.outstream
    | BinIn of BinIO.instream
    | BinOut of BinIO.outstream
    type ('use, 'dir) t = state ref

    fun remember (child : state ref) : state ref = child
    fun fd (child : state ref) : file_desc = case !child of Descriptor fd => fd | _ => raise MisuseOfForget

    fun opened (child : state ref, make : file_desc * string -> 'a, keep : 'a -> state) : 'a =
      let val stream = make (fd child, "<process>") in child := keep stream; stream end

    fun textIn (ref (TextIn stream)) = stream | textIn child = opened (child, MLton'TextIO.newIn, TextIn)
    fun textOut (ref (TextOut stream)) = stream | textOut child = opened (child, MLton'TextIO.newOut, TextOut)
    fun binIn (ref (BinIn stream)) = stream | binIn child = opened (child, MLton'BinIO.newIn, BinIn)
    fun binOut (ref (BinOut stream)) = stream | binOut child = opened (child, MLton'BinIO.newOut, BinOut)

    fun close (child : state ref) : unit =
      case !child of
        (Absent | HandedOn) => ()
      | Descriptor fd => Posix.IO.close fd
      | TextIn stream => TextIO.closeIn stream
      | TextOut stream => TextIO.closeOut stream
      | BinIn stream => BinIO.closeIn stream
      | BinOut stream => BinIO.closeOut stream
  end

  structure Param =
  struct
    datatype source = File of string | Descriptor of file_desc | Pipe | Self
    type ('use, 'dir) t = source

    val fd = Descriptor
    val file = File
    val null = File "/dev/null"
    val pipe = Pipe
    val self = Self
    fun forget (source : source) : source = source

    fun child (child : Child.state ref) : source =
      case !child of
        Child.Descriptor fd => (child := Child.HandedOn; Descriptor fd)
      | Child.Absent => raise MisuseOfForget
      | _ => raise DoublyRedirected
  end

  type ('stdin, 'stdout, 'stderr) t =
    { pid : pid, status : Process.exit_status option ref
    , stdin : Child.state ref, stdout : Child.state ref, stderr : Child.state ref }

  (* The child's end, unless it keeps ours, and our end. *)
  fun connect (source : Param.source, isInput : bool) : file_desc option * Child.state ref =
    case source of
      Param.Self => (NONE, ref Child.Absent)
    | Param.Descriptor fd => (SOME fd, ref Child.Absent)
    | Param.File name =>
        let
          open FileSys.S
          val everyone = flags [irusr, iwusr, irgrp, iwgrp, iroth, iwoth]
          val fd =
            if isInput then FileSys.openf (name, FileSys.O_RDONLY, FileSys.O.flags [])
            else FileSys.creat (name, everyone)
        in
          (SOME fd, ref Child.Absent)
        end
    | Param.Pipe =>
        let
          val {infd, outfd} = Posix.IO.pipe ()
          val (theirs, ours) = if isInput then (infd, outfd) else (outfd, infd)
        in
          Posix.IO.setfd (ours, Posix.IO.FD.cloexec); (SOME theirs, ref (Child.Descriptor ours))
        end

  fun create {args : string list, env : string list option, path : string, stderr, stdin, stdout} : ('a, 'b, 'c) t =
    let
      val () = FileStatus.checkProgram path
      val () = TextIO.flushOut TextIO.stdOut
      (* The child's ends, each with the number that it gets there; and our ends. *)
      val (moves, ours) : (file_desc * file_desc) list ref * Child.state ref list ref = (ref [], ref [])
      fun attach (source : Param.source, number : file_desc) : Child.state ref =
        let val (theirs, child) = connect (source, number = FileSys.stdin)
        in Option.app (fn fd => moves := (fd, number) :: !moves) theirs; ours := child :: !ours; child end
      (* One descriptor may have been given twice, and a standard one stays open. *)
      fun closeTheirs () : unit =
        List.app (fn (fd, _) => if FileSys.fdToWord fd > 0w2 then Posix.IO.close fd handle OS.SysErr _ => () else ())
          (!moves)
      fun replace () : unit =
        ( List.app (fn (old, new) => Posix.IO.dup2 {old = old, new = new}) (rev (!moves))
        ; closeTheirs ()
        ; Process.exece (path, OS.Path.file path :: args,
            case env of SOME env => env | NONE => Posix.ProcEnv.environ ()) )
    in
      { stdin = attach (stdin, FileSys.stdin), stdout = attach (stdout, FileSys.stdout)
      , stderr = attach (stderr, FileSys.stderr), pid = start replace before closeTheirs (), status = ref NONE }
      handle e => (closeTheirs (); List.app Child.close (!ours); raise e)
    end

  fun getStdin (process : ('a, 'b, 'c) t) : Child.state ref = #stdin process
  fun getStdout (process : ('a, 'b, 'c) t) : Child.state ref = #stdout process
  fun getStderr (process : ('a, 'b, 'c) t) : Child.state ref = #stderr process

  fun reap ({pid, status, stdin, stdout, stderr} : ('a, 'b, 'c) t) : Process.exit_status =
    case !status of
      SOME known => known
    | NONE =>
        let val (_, ending) = (List.app Child.close [stdin, stdout, stderr]; Process.waitpid (Process.W_CHILD pid, []))
        in status := SOME ending; ending end

  fun kill (process as {pid, status, ...} : ('a, 'b, 'c) t, signal : Posix.Signal.signal) : unit =
    if isSome (!status) then () else (Process.kill (Process.K_PROC pid, signal); ignore (reap process))
end
