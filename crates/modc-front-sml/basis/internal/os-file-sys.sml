structure OSFileSys :> OS_FILE_SYS =
struct
  structure Lib =
  struct
    val opendir = _import "opendir" : string -> pointer;
    val readdir = _import "readdir" : pointer -> pointer;
    val rewinddir = _import "rewinddir" : pointer -> unit;
    val closedir = _import "closedir" : pointer -> C.int;
    val chdir = _import "chdir" : string -> C.int;
    val getcwd = _import "getcwd" : bytes * C.size -> pointer;
    val mkdir = _import "mkdir" : string * C.mode -> C.int;
    val rmdir = _import "rmdir" : string -> C.int;
    val unlink = _import "unlink" : string -> C.int;
    val rename = _import "rename" : string * string -> C.int;
    val readlink = _import "readlink" : string * bytes * C.size -> C.ssize;
    val getpid = _import "getpid" : unit -> C.pid;
  end

  val path = SystemCall.text

  (* C's `DIR *`, until it is closed. *)
  datatype dirstream = Directory of pointer option ref

  fun opened (Directory stream : dirstream) : pointer =
    case !stream of SOME directory => directory | NONE => SystemCall.fail (_const "EBADF")

  fun openDir (name : string) : dirstream =
    Directory (ref (SOME (SystemCall.pointer (fn () => Lib.opendir (path name)))))

  fun readDir (stream : dirstream) : string option =
    let
      val entry = SystemCall.pointer (fn () => Lib.readdir (opened stream))
    in
      if C.isNull entry then NONE
      else
        case C.string (C.offset (entry, #offset (_field "struct dirent.d_name"))) of
          ("." | "..") => readDir stream
        | name => SOME name
    end

  fun rewindDir (stream : dirstream) : unit = Lib.rewinddir (opened stream)

  fun closeDir (directory as Directory stream : dirstream) : unit =
    if Option.isSome (!stream) then SystemCall.unit (fn () => Lib.closedir (opened directory before stream := NONE))
    else ()

  fun chDir (name : string) : unit = SystemCall.unit (fn () => Lib.chdir (path name))
  fun mkDir (name : string) : unit = SystemCall.unit (fn () => Lib.mkdir (path name, C.fromInt (_const "ACCESSPERMS")))
  fun rmDir (name : string) : unit = SystemCall.unit (fn () => Lib.rmdir (path name))
  fun remove (name : string) : unit = SystemCall.unit (fn () => Lib.unlink (path name))
  fun rename ({old, new} : {old : string, new : string}) : unit =
    SystemCall.unit (fn () => Lib.rename (path old, path new))

  val pathLimit : int = _const "PATH_MAX"
  (* How many links `fullPath` follows before it takes them for a loop. *)
  val linkLimit = 40

  fun getDir () : string =
    let val name = CStruct.new pathLimit
    in ignore (SystemCall.pointer (fn () => Lib.getcwd (name, C.fromInt pathLimit))); CStruct.string (name, 0) end

  fun readLink (name : string) : string =
    let
      val target = CStruct.new pathLimit
      val length = SystemCall.int (fn () => C.toInt (Lib.readlink (path name, target, C.fromInt pathLimit)))
    in
      CStruct.between (target, 0, length)
    end

  fun isDir (name : string) : bool = FileStatus.kind (FileStatus.stat name) = FileStatus.Directory
  fun isLink (name : string) : bool = FileStatus.kind (FileStatus.lstat name) = FileStatus.Link
  fun fileSize (name : string) : int = FileStatus.size (FileStatus.stat name)
  fun modTime (name : string) : Time.time = Times.modified (FileStatus.stat name)

  fun setTime (name : string, time : Time.time option) : unit =
    Times.stamp (name, Option.map (fn t => (t, t)) time)

  fun fullPath (name : string) : string =
    let
      fun enter (here : string, name : string, later : string list, links : int) : string =
        walk (if OSPath.isAbsolute name then "/" else here, #arcs (OSPath.fromString name) @ later, links)
      and walk (here : string, [] : string list, _ : int) : string = here
        | walk (here, arc :: later, links) =
            let
              val next = OSPath.concat (here, arc)
            in
              if not (isLink next) then walk (OSPath.mkCanonical next, later, links)
              else if links = linkLimit then SystemCall.fail (_const "ELOOP")
              else enter (here, readLink next, later, links + 1)
            end
    in
      enter (if OSPath.isAbsolute name then "/" else getDir (), name, [], 0)
    end

  fun realPath (name : string) : string =
    if OSPath.isAbsolute name then fullPath name
    else OSPath.mkRelative {path = fullPath name, relativeTo = fullPath "."}

  datatype access_mode = A_READ | A_WRITE | A_EXEC

  (* Only a failure that says nothing of the file raises: a bad name, or a fault of the system. *)
  fun access (name : string, modes : access_mode list) : bool =
    let
      fun bit (mode : access_mode, value : int) : int =
        if List.exists (fn other => other = mode) modes then value else 0
      val ways = bit (A_READ, _const "R_OK") + bit (A_WRITE, _const "W_OK") + bit (A_EXEC, _const "X_OK")
      fun isRefusal (e : exn) : bool =
        List.exists (fn error => SystemCall.isError (error, e))
          [ _const "EPERM", _const "ENOENT", _const "EACCES", _const "ENOTDIR", _const "ETXTBSY", _const "EROFS"
          , _const "ENAMETOOLONG", _const "ELOOP" ]
    in
      (FileStatus.checkAccess (name, if ways = 0 then _const "F_OK" else ways); true)
      handle e => if isRefusal e then false else raise e
    end

  val temporaries = ref 0

  fun tmpName () : string =
    let
      val folder = case OSProcess.getEnv "TMPDIR" of (NONE | SOME "") => "/tmp" | SOME folder => folder
      val stamp = IntInf.toInt (Time.toMicroseconds (Time.now ()) mod 0x1000000)
      val parts = List.map (Int.fmt StringCvt.HEX) [C.toInt (Lib.getpid ()), !temporaries, stamp]
      val name = OSPath.concat (folder, Bytes.join ("-", "sml" :: parts))
      val flags = _const "O_WRONLY" + _const "O_CREAT" + _const "O_EXCL"
    in
      temporaries := !temporaries + 1;
      (Descriptors.close (Descriptors.openFile (name, flags, _const "S_IRUSR" + _const "S_IWUSR")); name)
      handle e => if SystemCall.isError (_const "EEXIST", e) then tmpName () else raise e
    end

  type file_id = int * int

  fun fileId (name : string) : file_id =
    let val status = FileStatus.stat name in (FileStatus.device status, FileStatus.inode status) end
  fun hash ((device, inode) : file_id) : word = Word.fromInt device * 0w65599 + Word.fromInt inode
  fun compare ((a, x) : file_id, (b, y) : file_id) : order = if a = b then Int.compare (x, y) else Int.compare (a, b)
end
