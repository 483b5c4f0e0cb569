structure PosixIO : POSIX_IO =
struct
  open Kernel
  type file_desc = int
  type pid = int

  fun pipe () : {infd : file_desc, outfd : file_desc} =
    let val ends = Struct.new 8
    in ignore (call1 (Call.pipe, buffer ends)); {infd = Struct.get (ends, 0, 4), outfd = Struct.get (ends, 4, 4)} end

  fun dup (file : file_desc) : file_desc = call1 (Call.dup, int file)
  fun dup2 ({old, new} : {old : file_desc, new : file_desc}) : unit = ignore (call2 (Call.dup2, int old, int new))
  fun fsync (file : file_desc) : unit = ignore (call1 (Call.fsync, int file))

  fun readVec (file : file_desc, count : int) : Word8Vector.vector =
    let val target = (Bounds.checkLength count; Struct.new count)
    in Raw.word8VectorOfString (Struct.between (target, 0, read (file, target, count))) end

  fun readArr (file : file_desc, target : Word8ArraySlice.slice) : int =
    let
      val (array, start, count) = Word8ArraySlice.base target
      val data = readVec (file, count)
    in
      Word8Array.copyVec {src = data, dst = array, di = start};
      Word8Vector.length data
    end

  fun writeVec (file : file_desc, source : Word8VectorSlice.slice) : int =
    write (file, Raw.stringOfWord8Vector (Word8VectorSlice.vector source))
  fun writeArr (file : file_desc, source : Word8ArraySlice.slice) : int =
    write (file, Raw.stringOfWord8Vector (Word8ArraySlice.vector source))

  datatype whence = SEEK_SET | SEEK_CUR | SEEK_END

  fun lseek (file : file_desc, offset : int, whence : whence) : int =
    seek (file, offset, case whence of SEEK_SET => 0 | SEEK_CUR => 1 | SEEK_END => 2)

  structure FD =
  struct
    structure Flags = BitFlags (val all = 1)
    open Flags
    val cloexec = 1
  end

  structure O = PosixFileSys.O
  datatype open_mode = datatype PosixFileSys.open_mode

  fun control (file : file_desc, command : int, argument : int) : int =
    call3 (Call.fcntl, int file, int command, int argument)
  fun dupfd ({old, base} : {old : file_desc, base : file_desc}) : file_desc = control (old, 0, base)
  fun getfd (file : file_desc) : FD.flags = control (file, 1, 0)
  fun setfd (file : file_desc, flags : FD.flags) : unit = ignore (control (file, 2, flags))
  fun setfl (file : file_desc, flags : O.flags) : unit = ignore (control (file, 4, flags))
  fun getfl (file : file_desc) : O.flags * open_mode =
    let val flags = control (file, 3, 0)
    in (O.intersect [flags], case flags mod 4 of 0 => O_RDONLY | 1 => O_WRONLY | _ => O_RDWR) end

  type source = {fd : file_desc, name : string, initBlkMode : bool}
  type target = {fd : file_desc, name : string, appendMode : bool, initBlkMode : bool, chunkSize : int}

  fun named (file : file_desc, name : string) : TextFiles.file =
    {file = file, name = name, hasPosition = isRegular file}
  fun mkBinReader ({fd, name, ...} : source) : BinPrimIO.reader = BinaryFiles.reader (named (fd, name))
  fun mkTextReader ({fd, name, ...} : source) : TextPrimIO.reader = TextFiles.reader (named (fd, name))
  fun mkBinWriter ({fd, name, chunkSize, ...} : target) : BinPrimIO.writer =
    BinaryFiles.writer (named (fd, name), chunkSize)
  fun mkTextWriter ({fd, name, chunkSize, ...} : target) : TextPrimIO.writer =
    TextFiles.writer (named (fd, name), chunkSize)
end
