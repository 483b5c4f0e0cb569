(* The system calls of x86-64 Linux. Each raises SysErr if it fails. *)

structure Kernel =
struct
  (* An integer, or the address of some bytes. It must not be a kind of `int`, which the optimiser would trust. *)
  datatype argument = Argument of argument

  val int = _prim "identity" : int -> argument
  val buffer = _prim "identity" : bytes -> argument
  val text = _prim "identity" : string -> argument
  val attempt = _prim "system_call" : int * argument * argument * argument * argument -> int
  val errorText = _prim "error_text" : int -> string

  datatype iodesc = Descriptor of int

  val noDevice = 6
  val badDescriptor = 9
  val wouldBlock = 11
  val alreadyExists = 17
  val invalidArgument = 22
  val notTerminal = 25
  val tooManyLinks = 40

  fun fail (error : int) : 'a = raise SystemErrors.SysErr (errorText error, SOME (SystemErrors.Errno error))
  fun check (result : int) : int = if result < 0 then fail (~result) else result

  fun isError (wanted : int, SystemErrors.SysErr (_, SOME (SystemErrors.Errno error))) : bool = error = wanted
    | isError _ = false

  fun call4 (number : int, a : argument, b : argument, c : argument, d : argument) : int =
    check (attempt (number, a, b, c, d))
  fun call3 (number : int, a : argument, b : argument, c : argument) : int = call4 (number, a, b, c, int 0)
  fun call2 (number : int, a : argument, b : argument) : int = call3 (number, a, b, int 0)
  fun call1 (number : int, a : argument) : int = call2 (number, a, int 0)
  fun call0 (number : int) : int = call1 (number, int 0)

  (* The kernel would stop reading at a zero byte. *)
  fun withoutZero (name : string) : string =
    let
      fun from (i : int) : string =
        if i = size name then name else if Bytes.char (name, i) = #"\000" then fail invalidArgument else from (i + 1)
    in
      from 0
    end

  fun path (name : string) : argument = text (withoutZero name)

  (* The C structures that calls read and fill. *)
  structure Struct =
  struct
    val new = _prim "bytes_make" : int -> bytes
    val byte = _prim "bytes_get" : bytes * int -> int
    val setByte = _prim "bytes_set" : bytes * int * int -> unit
    val between = _prim "slice" : bytes * int * int -> string
    val shiftLeft = _prim "word_shift_left" : int * int -> int

    (* A field of 8 bytes is signed, and a narrower one is not. *)
    fun get (record : bytes, offset : int, width : int) : int =
      if width = 0 then 0 else byte (record, offset) + shiftLeft (get (record, offset + 1, width - 1), 8)

    fun set (record : bytes, offset : int, width : int, value : int) : unit =
      if width = 0 then ()
      else (setByte (record, offset, value mod 256); set (record, offset + 1, width - 1, value div 256))

    fun ofPair (first : int, second : int) : bytes =
      let val record = new 16 in set (record, 0, 8, first); set (record, 8, 8, second); record end

    fun cString (record : bytes, start : int) : string =
      let fun stop (i : int) : int = if byte (record, i) = 0 then i else stop (i + 1)
      in between (record, start, stop start) end
  end

  (* The flags of `openFile`. *)
  val readOnly = 0
  val writeOnly = 1
  val readWrite = 2
  val create = 0x40
  val exclusive = 0x80
  val truncate = 0x200
  val append = 0x400
  val directory = 0x10000
  val closeOnExec = 0x80000

  fun read (file : int, target : bytes, count : int) : int = call3 (Call.read, int file, buffer target, int count)
  fun write (file : int, source : string) : int = call3 (Call.write, int file, text source, int (size source))
  fun openFile (name : string, flags : int, mode : int) : int = call3 (Call.openFile, path name, int flags, int mode)
  fun close (file : int) : unit = ignore (call1 (Call.close, int file))
  (* From the start, the current position or the end, for an origin of 0, 1 or 2. *)
  fun seek (file : int, offset : int, origin : int) : int = call3 (Call.lseek, int file, int offset, int origin)
  fun isTerminal (file : int) : bool = attempt (Call.ioctl, int file, int 0x5401, buffer (Struct.new 64), int 0) = 0

  (* These give a `struct stat`. *)
  fun described (number : int, subject : argument) : bytes =
    let val status = Struct.new 144 in ignore (call2 (number, subject, buffer status)); status end
  fun stat (name : string) : bytes = described (Call.stat, path name)
  fun fstat (file : int) : bytes = described (Call.fstat, int file)
  fun lstat (name : string) : bytes = described (Call.lstat, path name)

  structure Status =
  struct
    datatype kind = Pipe | CharacterDevice | Directory | BlockDevice | Regular | Link | Socket

    fun device (status : bytes) : int = Struct.get (status, 0, 8)
    fun inode (status : bytes) : int = Struct.get (status, 8, 8)
    fun mode (status : bytes) : int = Struct.get (status, 24, 4)
    fun size (status : bytes) : int = Struct.get (status, 48, 8)

    fun kind (status : bytes) : kind =
      case mode status div 4096 of
        1 => Pipe | 2 => CharacterDevice | 4 => Directory | 6 => BlockDevice | 10 => Link | 12 => Socket | _ => Regular
  end

  fun isRegular (file : int) : bool = Status.kind (fstat file) = Status.Regular

  (* Gives the process that changed, and its status. *)
  fun wait (process : int, flags : int) : int * int =
    let val status = Struct.new 4
    in (call3 (Call.wait4, int process, buffer status, int flags), Struct.get (status, 0, 4)) end

  (* The events of `poll`. *)
  val readable = 1
  val urgent = 2
  val writable = 4

  (* Takes files with the events to wait for, and milliseconds or ~1. Gives the events that each has. *)
  fun poll (wanted : (int * int) list, timeout : int) : int list =
    let
      val count = List.length wanted
      val entries = Struct.new (8 * count)
      fun put ((file, events), at) =
        (Struct.set (entries, at, 4, file); Struct.set (entries, at + 4, 2, events); at + 8)
    in
      ignore (List.foldl put 0 wanted);
      ignore (call3 (Call.poll, buffer entries, int count, int timeout));
      List.tabulate (count, fn i => Struct.get (entries, 8 * i + 6, 2))
    end
end
