structure PosixIO : POSIX_IO =
struct
  structure Lib =
  struct
    val pipe = _import "pipe" : bytes -> C.int;
    val dup = _import "dup" : C.int -> C.int;
    val dup2 = _import "dup2" : C.int * C.int -> C.int;
    val fsync = _import "fsync" : C.int -> C.int;
    val fcntl = _import "modc_c_fcntl" : C.int * C.int * C.int -> C.int;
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

  fun lseek (file : file_desc, offset : int, whence : whence) : int =
    Descriptors.seek (file, offset,
      case whence of SEEK_SET => _const "SEEK_SET" | SEEK_CUR => _const "SEEK_CUR" | SEEK_END => _const "SEEK_END")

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
