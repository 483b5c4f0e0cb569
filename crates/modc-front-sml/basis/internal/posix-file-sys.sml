structure PosixFileSys : POSIX_FILE_SYS =
struct
  structure Lib =
  struct
    val umask = _import "umask" : C.mode -> C.mode;
    val link = _import "link" : string * string -> C.int;
    val symlink = _import "symlink" : string * string -> C.int;
    val mkdir = _import "mkdir" : string * C.mode -> C.int;
    val mkfifo = _import "mkfifo" : string * C.mode -> C.int;
    val chmod = _import "chmod" : string * C.mode -> C.int;
    val fchmod = _import "fchmod" : C.int * C.mode -> C.int;
    val chown = _import "chown" : string * C.uid * C.gid -> C.int;
    val fchown = _import "fchown" : C.int * C.uid * C.gid -> C.int;
    val ftruncate = _import "ftruncate" : C.int * C.off -> C.int;
    val pathconf = _import "pathconf" : string * C.int -> C.long;
    val fpathconf = _import "fpathconf" : C.int * C.int -> C.long;
  end

  val path = SystemCall.text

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
  val fdToIOD = Descriptors.Descriptor
  fun iodToFD (Descriptors.Descriptor file) : file_desc option = SOME file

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
    structure Flags = BitFlags (val all : int = _const "ALLPERMS")
    open Flags
    type mode = flags

    val irwxu : mode = _const "S_IRWXU"
    val irusr : mode = _const "S_IRUSR"
    val iwusr : mode = _const "S_IWUSR"
    val ixusr : mode = _const "S_IXUSR"
    val irwxg : mode = _const "S_IRWXG"
    val irgrp : mode = _const "S_IRGRP"
    val iwgrp : mode = _const "S_IWGRP"
    val ixgrp : mode = _const "S_IXGRP"
    val irwxo : mode = _const "S_IRWXO"
    val iroth : mode = _const "S_IROTH"
    val iwoth : mode = _const "S_IWOTH"
    val ixoth : mode = _const "S_IXOTH"
    val isuid : mode = _const "S_ISUID"
    val isgid : mode = _const "S_ISGID"
  end

  structure O =
  struct
    val append : int = _const "O_APPEND"
    val excl : int = _const "O_EXCL"
    val noctty : int = _const "O_NOCTTY"
    val nonblock : int = _const "O_NONBLOCK"
    val sync : int = _const "O_SYNC"
    val trunc : int = _const "O_TRUNC"

    structure Flags = BitFlags (val all = append + excl + noctty + nonblock + sync + trunc)
    open Flags
  end

  datatype open_mode = O_RDONLY | O_WRONLY | O_RDWR

  fun modeFlag (mode : open_mode) : int =
    case mode of O_RDONLY => _const "O_RDONLY" | O_WRONLY => _const "O_WRONLY" | O_RDWR => _const "O_RDWR"
  fun openf (name : string, mode : open_mode, flags : O.flags) : file_desc =
    Descriptors.openFile (name, modeFlag mode + flags, 0)
  fun createf (name : string, mode : open_mode, flags : O.flags, permissions : S.mode) : file_desc =
    Descriptors.openFile (name, modeFlag mode + flags + _const "O_CREAT", permissions)
  fun creat (name : string, permissions : S.mode) : file_desc = createf (name, O_WRONLY, O.trunc, permissions)

  fun umask (mask : S.mode) : S.mode = C.toInt (Lib.umask (C.fromInt mask))
  fun link ({old, new} : {old : string, new : string}) : unit = SystemCall.unit (fn () => Lib.link (path old, path new))
  fun symlink ({old, new} : {old : string, new : string}) : unit =
    SystemCall.unit (fn () => Lib.symlink (path old, path new))
  fun mkdir (name : string, permissions : S.mode) : unit =
    SystemCall.unit (fn () => Lib.mkdir (path name, C.fromInt permissions))
  fun mkfifo (name : string, permissions : S.mode) : unit =
    SystemCall.unit (fn () => Lib.mkfifo (path name, C.fromInt permissions))
  fun chmod (name : string, permissions : S.mode) : unit =
    SystemCall.unit (fn () => Lib.chmod (path name, C.fromInt permissions))
  fun fchmod (file : file_desc, permissions : S.mode) : unit =
    SystemCall.unit (fn () => Lib.fchmod (C.fromInt file, C.fromInt permissions))
  fun chown (name : string, user : uid, group : gid) : unit =
    SystemCall.unit (fn () => Lib.chown (path name, C.fromInt user, C.fromInt group))
  fun fchown (file : file_desc, user : uid, group : gid) : unit =
    SystemCall.unit (fn () => Lib.fchown (C.fromInt file, C.fromInt user, C.fromInt group))
  fun ftruncate (file : file_desc, length : int) : unit =
    SystemCall.unit (fn () => Lib.ftruncate (C.fromInt file, C.fromInt length))

  fun utime (name : string, times : {actime : Time.time, modtime : Time.time} option) : unit =
    Times.stamp (name, Option.map (fn {actime, modtime} => (actime, modtime)) times)

  fun setting (name : string, ask : C.int -> C.long) : word64 option =
    case SystemCall.int (fn () => C.toInt (ask (Settings.key (Settings.ofFiles (), name)))) of
      ~1 => NONE
    | value => SOME (Bits64.fromInt value)
  fun pathconf (file : string, name : string) = setting (name, fn key => Lib.pathconf (path file, key))
  fun fpathconf (file : file_desc, name : string) = setting (name, fn key => Lib.fpathconf (C.fromInt file, key))

  val stat = FileStatus.stat
  val lstat = FileStatus.lstat
  val fstat = FileStatus.fstat

  structure ST =
  struct
    type stat = bytes

    fun isDir (status : stat) : bool = FileStatus.kind status = FileStatus.Directory
    fun isChr (status : stat) : bool = FileStatus.kind status = FileStatus.CharacterDevice
    fun isBlk (status : stat) : bool = FileStatus.kind status = FileStatus.BlockDevice
    fun isReg (status : stat) : bool = FileStatus.kind status = FileStatus.Regular
    fun isFIFO (status : stat) : bool = FileStatus.kind status = FileStatus.Pipe
    fun isLink (status : stat) : bool = FileStatus.kind status = FileStatus.Link
    fun isSock (status : stat) : bool = FileStatus.kind status = FileStatus.Socket
    fun mode (status : stat) : S.mode = S.intersect [FileStatus.mode status]
    val ino = FileStatus.inode
    val dev = FileStatus.device
    val size = FileStatus.size
    fun nlink (status : stat) : int = CStruct.get (status, _field "struct stat.st_nlink")
    fun uid (status : stat) : uid = CStruct.get (status, _field "struct stat.st_uid")
    fun gid (status : stat) : gid = CStruct.get (status, _field "struct stat.st_gid")
    val atime = Times.accessed
    val mtime = Times.modified
    val ctime = Times.changed
  end
end
