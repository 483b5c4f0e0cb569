(* What the system knows of a file: a `struct stat`. *)

structure FileStatus =
struct
  structure Lib =
  struct
    val stat = _import "stat" : string * bytes -> C.int;
    val lstat = _import "lstat" : string * bytes -> C.int;
    val fstat = _import "fstat" : C.int * bytes -> C.int;
    val access = _import "access" : string * C.int -> C.int;
  end

  fun described (describe : bytes -> C.int) : bytes =
    let val status = CStruct.new (_size "struct stat") in SystemCall.unit (fn () => describe status); status end

  fun stat (name : string) : bytes = described (fn status => Lib.stat (SystemCall.text name, status))
  fun lstat (name : string) : bytes = described (fn status => Lib.lstat (SystemCall.text name, status))
  fun fstat (file : int) : bytes = described (fn status => Lib.fstat (C.fromInt file, status))

  fun device (status : bytes) : int = CStruct.get (status, _field "struct stat.st_dev")
  fun inode (status : bytes) : int = CStruct.get (status, _field "struct stat.st_ino")
  fun mode (status : bytes) : int = CStruct.get (status, _field "struct stat.st_mode")
  fun size (status : bytes) : int = CStruct.get (status, _field "struct stat.st_size")

  datatype kind = Pipe | CharacterDevice | Directory | BlockDevice | Regular | Link | Socket

  val common = _prim "word_and" : int * int -> int

  fun kind (status : bytes) : kind =
    let
      val format = common (mode status, _const "S_IFMT")
    in
      if format = _const "S_IFIFO" then Pipe
      else if format = _const "S_IFCHR" then CharacterDevice
      else if format = _const "S_IFDIR" then Directory
      else if format = _const "S_IFBLK" then BlockDevice
      else if format = _const "S_IFLNK" then Link
      else if format = _const "S_IFSOCK" then Socket
      else Regular
    end

  fun isRegular (file : int) : bool = kind (fstat file) = Regular

  (* Raises SysErr unless the process may use the file in these ways. *)
  fun checkAccess (name : string, ways : int) : unit =
    SystemCall.unit (fn () => Lib.access (SystemCall.text name, C.fromInt ways))

  (* The error for a program that is missing or forbidden is MLton's. `access` alone would let a folder pass. *)
  fun checkProgram (name : string) : unit =
    ( checkAccess (name, _const "X_OK") handle SystemErrors.SysErr _ => SystemCall.fail (_const "ENOENT")
    ; if kind (stat name) = Regular then () else SystemCall.fail (_const "EACCES") )
end
