structure PosixIO : POSIX_IO =
struct
  structure Lib =
  struct
    val pipe = _import "pipe" : bytes -> C.int;
    val dup = _import "dup" : C.int -> C.int;
    val dup2 = _import "dup2" : C.int * C.int -> C.int;
    val fsync = _import "fsync" : C.int -> C.int;
    val fcntl = _import "modc_c_fcntl" : C.int * C.int * C.int -> C.int;
    val lock = _import "modc_c_fcntl_lock" : C.int * C.int * bytes -> C.int;
  end

  type file_desc = int
  type pid = int

  fun pipe () : {infd : file_desc, outfd : file_desc} =
    let
      val ends = CStruct.new (2 * _size "int")
      fun side (index : int) : file_desc = CStruct.get (ends, CStruct.element (_field "int", index))
    in
      SystemCall.unit (fn () => Lib.pipe ends); {infd = side 0, outfd = side 1}
    end

  fun dup (file : file_desc) : file_desc = SystemCall.int (fn () => C.toInt (Lib.dup (C.fromInt file)))
  fun dup2 ({old, new} : {old : file_desc, new : file_desc}) : unit =
    SystemCall.unit (fn () => Lib.dup2 (C.fromInt old, C.fromInt new))
  fun fsync (file : file_desc) : unit = SystemCall.unit (fn () => Lib.fsync (C.fromInt file))
  val close = Descriptors.close

  fun readVec (file : file_desc, count : int) : Word8Vector.vector =
    let val target = (Bounds.checkLength count; CStruct.new count)
    in Raw.word8VectorOfString (CStruct.between (target, 0, Descriptors.read (file, target, count))) end

  fun readArr (file : file_desc, target : Word8ArraySlice.slice) : int =
    let
      val (array, start, count) = Word8ArraySlice.base target
      val data = readVec (file, count)
    in
      Word8Array.copyVec {src = data, dst = array, di = start};
      Word8Vector.length data
    end

  fun writeVec (file : file_desc, source : Word8VectorSlice.slice) : int =
    Descriptors.write (file, Raw.stringOfWord8Vector (Word8VectorSlice.vector source))
  fun writeArr (file : file_desc, source : Word8ArraySlice.slice) : int =
    Descriptors.write (file, Raw.stringOfWord8Vector (Word8ArraySlice.vector source))

  datatype whence = SEEK_SET | SEEK_CUR | SEEK_END

  fun origin (whence : whence) : int =
    case whence of SEEK_SET => _const "SEEK_SET" | SEEK_CUR => _const "SEEK_CUR" | SEEK_END => _const "SEEK_END"
  fun lseek (file : file_desc, offset : int, whence : whence) : int = Descriptors.seek (file, offset, origin whence)

  datatype lock_type = F_RDLCK | F_WRLCK | F_UNLCK

  structure FLock =
  struct
    type flock = {ltype : lock_type, whence : whence, start : int, len : int, pid : pid option}

    fun flock (lock : flock) : flock = lock
    fun ltype (lock : flock) : lock_type = #ltype lock
    fun whence (lock : flock) : whence = #whence lock
    fun start (lock : flock) : int = #start lock
    fun len (lock : flock) : int = #len lock
    fun pid (lock : flock) : pid option = #pid lock
  end

  fun lockKind (kind : lock_type) : int =
    case kind of F_RDLCK => _const "F_RDLCK" | F_WRLCK => _const "F_WRLCK" | F_UNLCK => _const "F_UNLCK"

  fun locking (command : C.int) (file : file_desc, {ltype, whence, start, len, ...} : FLock.flock) : FLock.flock =
    let
      val lock = CStruct.new (_size "struct flock")
      fun read (field : CStruct.field, number : 'a -> int, choices : 'a list) : 'a =
        Option.valOf (List.find (fn choice => number choice = CStruct.get (lock, field)) choices)
    in
      CStruct.set (lock, _field "struct flock.l_type", lockKind ltype);
      CStruct.set (lock, _field "struct flock.l_whence", origin whence);
      CStruct.set (lock, _field "struct flock.l_start", start);
      CStruct.set (lock, _field "struct flock.l_len", len);
      SystemCall.unit (fn () => Lib.lock (C.fromInt file, command, lock));
      { ltype = read (_field "struct flock.l_type", lockKind, [F_RDLCK, F_WRLCK, F_UNLCK])
      , whence = read (_field "struct flock.l_whence", origin, [SEEK_SET, SEEK_CUR, SEEK_END])
      , start = CStruct.get (lock, _field "struct flock.l_start")
      , len = CStruct.get (lock, _field "struct flock.l_len")
      , pid = case CStruct.get (lock, _field "struct flock.l_pid") of 0 => NONE | holder => SOME holder }
    end

  fun getlk request = locking (_const "F_GETLK") request
  fun setlk request = locking (_const "F_SETLK") request
  fun setlkw request = locking (_const "F_SETLKW") request

  structure FD =
  struct
    val cloexec : int = _const "FD_CLOEXEC"
    structure Flags = BitFlags (val all = cloexec)
    open Flags
  end

  structure O = PosixFileSys.O
  datatype open_mode = datatype PosixFileSys.open_mode

  fun control (file : file_desc, command : C.int, argument : int) : int =
    SystemCall.int (fn () => C.toInt (Lib.fcntl (C.fromInt file, command, C.fromInt argument)))
  fun dupfd ({old, base} : {old : file_desc, base : file_desc}) : file_desc = control (old, _const "F_DUPFD", base)
  fun getfd (file : file_desc) : FD.flags = control (file, _const "F_GETFD", 0)
  fun setfd (file : file_desc, flags : FD.flags) : unit = ignore (control (file, _const "F_SETFD", flags))
  fun setfl (file : file_desc, flags : O.flags) : unit = ignore (control (file, _const "F_SETFL", flags))

  val common = _prim "word_and" : int * int -> int

  fun getfl (file : file_desc) : O.flags * open_mode =
    let
      val flags = control (file, _const "F_GETFL", 0)
      val mode = common (flags, _const "O_ACCMODE")
    in
      ( O.intersect [flags]
      , if mode = _const "O_RDONLY" then O_RDONLY else if mode = _const "O_WRONLY" then O_WRONLY else O_RDWR )
    end

  type source = {fd : file_desc, name : string, initBlkMode : bool}
  type target = {fd : file_desc, name : string, appendMode : bool, initBlkMode : bool, chunkSize : int}

  fun named (file : file_desc, name : string) : TextFiles.file =
    {file = file, name = name, hasPosition = FileStatus.isRegular file}
  fun mkBinReader ({fd, name, ...} : source) : BinPrimIO.reader = BinaryFiles.reader (named (fd, name))
  fun mkTextReader ({fd, name, ...} : source) : TextPrimIO.reader = TextFiles.reader (named (fd, name))
  fun mkBinWriter ({fd, name, chunkSize, ...} : target) : BinPrimIO.writer =
    BinaryFiles.writer (named (fd, name), chunkSize)
  fun mkTextWriter ({fd, name, chunkSize, ...} : target) : TextPrimIO.writer =
    TextFiles.writer (named (fd, name), chunkSize)
end
