structure PosixFileSys : POSIX_FILE_SYS =
struct
  open Kernel
  type uid = int
  type gid = int
  type file_desc = int
  type dev = int
  type ino = int

  val fdToWord = Bits64.fromInt
  val wordToFD = Bits64.lowInt
  val devToWord = Bits64.fromInt
  val wordToDev = Bits64.lowInt
  val inoToWord = Bits64.fromInt
  val wordToIno = Bits64.lowInt
  val fdToIOD = Descriptor
  fun iodToFD (Descriptor file) : file_desc option = SOME file

  type dirstream = OSFileSys.dirstream
  datatype access_mode = datatype OSFileSys.access_mode

  val opendir = OSFileSys.openDir
  val readdir = OSFileSys.readDir
  val rewinddir = OSFileSys.rewindDir
  val closedir = OSFileSys.closeDir
  val chdir = OSFileSys.chDir
  val getcwd = OSFileSys.getDir
  val unlink = OSFileSys.remove
  val rmdir = OSFileSys.rmDir
  val rename = OSFileSys.rename
  val readlink = OSFileSys.readLink
  val access = OSFileSys.access

  val stdin = 0
  val stdout = 1
  val stderr = 2

  structure S =
  struct
    structure Flags = BitFlags (val all = 0xFFF)
    open Flags
    type mode = flags

    val irwxu = 0x1C0  val irusr = 0x100  val iwusr = 0x80  val ixusr = 0x40
    val irwxg = 0x38   val irgrp = 0x20   val iwgrp = 0x10  val ixgrp = 0x8
    val irwxo = 0x7    val iroth = 0x4    val iwoth = 0x2   val ixoth = 0x1
    val isuid = 0x800  val isgid = 0x400
  end

  structure O =
  struct
    structure Flags = BitFlags (val all = 0x101F80)
    open Flags

    val append = append
    val excl = exclusive
    val noctty = 0x100
    val nonblock = 0x800
    val sync = 0x101000
    val trunc = truncate
  end

  datatype open_mode = O_RDONLY | O_WRONLY | O_RDWR

  fun modeFlag (mode : open_mode) : int =
    case mode of O_RDONLY => readOnly | O_WRONLY => writeOnly | O_RDWR => readWrite
  fun openf (name : string, mode : open_mode, flags : O.flags) : file_desc = openFile (name, modeFlag mode + flags, 0)
  fun createf (name : string, mode : open_mode, flags : O.flags, permissions : S.mode) : file_desc =
    openFile (name, modeFlag mode + flags + create, permissions)
  fun creat (name : string, permissions : S.mode) : file_desc = createf (name, O_WRONLY, O.trunc, permissions)

  fun umask (mask : S.mode) : S.mode = call1 (Call.umask, int mask)
  fun link ({old, new} : {old : string, new : string}) : unit = ignore (call2 (Call.link, path old, path new))
  fun symlink ({old, new} : {old : string, new : string}) : unit = ignore (call2 (Call.symlink, path old, path new))
  fun mkdir (name : string, permissions : S.mode) : unit = ignore (call2 (Call.mkdir, path name, int permissions))
  fun mkfifo (name : string, permissions : S.mode) : unit =
    ignore (call2 (Call.mknod, path name, int (0x1000 + permissions)))
  fun chmod (name : string, permissions : S.mode) : unit = ignore (call2 (Call.chmod, path name, int permissions))
  fun fchmod (file : file_desc, permissions : S.mode) : unit = ignore (call2 (Call.fchmod, int file, int permissions))
  fun chown (name : string, user : uid, group : gid) : unit =
    ignore (call3 (Call.chown, path name, int user, int group))
  fun fchown (file : file_desc, user : uid, group : gid) : unit =
    ignore (call3 (Call.fchown, int file, int user, int group))
  fun ftruncate (file : file_desc, length : int) : unit = ignore (call2 (Call.ftruncate, int file, int length))

  fun utime (name : string, times : {actime : Time.time, modtime : Time.time} option) : unit =
    Times.stamp (name, Option.map (fn {actime, modtime} => (actime, modtime)) times)

  structure ST =
  struct
    type stat = bytes

    fun isDir (status : stat) : bool = Status.kind status = Status.Directory
    fun isChr (status : stat) : bool = Status.kind status = Status.CharacterDevice
    fun isBlk (status : stat) : bool = Status.kind status = Status.BlockDevice
    fun isReg (status : stat) : bool = Status.kind status = Status.Regular
    fun isFIFO (status : stat) : bool = Status.kind status = Status.Pipe
    fun isLink (status : stat) : bool = Status.kind status = Status.Link
    fun isSock (status : stat) : bool = Status.kind status = Status.Socket
    fun mode (status : stat) : S.mode = Status.mode status mod 4096
    val ino = Status.inode
    val dev = Status.device
    val size = Status.size
    fun nlink (status : stat) : int = Struct.get (status, 16, 8)
    fun uid (status : stat) : uid = Struct.get (status, 28, 4)
    fun gid (status : stat) : gid = Struct.get (status, 32, 4)
    fun atime (status : stat) : Time.time = Times.get (status, 72, Time.fromNanoseconds)
    fun mtime (status : stat) : Time.time = Times.get (status, 88, Time.fromNanoseconds)
    fun ctime (status : stat) : Time.time = Times.get (status, 104, Time.fromNanoseconds)
  end
end
