structure OSFileSys :> OS_FILE_SYS =
struct
  open Kernel

  (* The entries from `next` to `stop` have been read and not yet given. A closed stream has no file. *)
  type dirstream = {file : int ref, entries : bytes, next : int ref, stop : int ref}

  val pathLimit = 4096
  val linkLimit = 40

  fun openDir (name : string) : dirstream =
    {file = ref (openFile (name, directory + closeOnExec, 0)), entries = Struct.new 8192, next = ref 0, stop = ref 0}

  fun readDir (stream as {file, entries, next, stop} : dirstream) : string option =
    if !next < !stop then
      let
        val name = Struct.cString (entries, !next + 19)
      in
        next := !next + Struct.get (entries, !next + 16, 2);
        if name = "." orelse name = ".." then readDir stream else SOME name
      end
    else
      ( stop := call3 (Call.getdents64, int (!file), buffer entries, int 8192)
      ; next := 0
      ; if !stop = 0 then NONE else readDir stream )

  fun rewindDir ({file, stop, ...} : dirstream) : unit = stop := seek (!file, 0, 0)
  fun closeDir ({file, stop, ...} : dirstream) : unit = if !file < 0 then () else (close (!file); file := ~1; stop := 0)

  fun chDir (name : string) : unit = ignore (call1 (Call.chdir, path name))
  fun mkDir (name : string) : unit = ignore (call2 (Call.mkdir, path name, int 511))
  fun rmDir (name : string) : unit = ignore (call1 (Call.rmdir, path name))
  fun remove (name : string) : unit = ignore (call1 (Call.unlink, path name))
  fun rename ({old, new} : {old : string, new : string}) : unit = ignore (call2 (Call.rename, path old, path new))

  fun getDir () : string =
    let val name = Struct.new pathLimit
    in ignore (call2 (Call.getcwd, buffer name, int pathLimit)); Struct.cString (name, 0) end

  fun readLink (name : string) : string =
    let val target = Struct.new pathLimit
    in Struct.between (target, 0, call3 (Call.readlink, path name, buffer target, int pathLimit)) end

  fun isDir (name : string) : bool = Status.kind (stat name) = Status.Directory
  fun isLink (name : string) : bool = Status.kind (lstat name) = Status.Link
  fun fileSize (name : string) : int = Status.size (stat name)
  fun modTime (name : string) : Time.time = Times.get (stat name, 88, Time.fromNanoseconds)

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
              else if links = linkLimit then fail tooManyLinks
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
      val wanted = bit (A_READ, 4) + bit (A_WRITE, 2) + bit (A_EXEC, 1)
    in
      case ~ (attempt (Call.access, path name, int wanted, int 0, int 0)) of
        0 => true
      | (1 | 2 | 13 | 20 | 26 | 30 | 36 | 40) => false
      | error => fail error
    end

  val temporaries = ref 0

  fun tmpName () : string =
    let
      val folder = case OSProcess.getEnv "TMPDIR" of (NONE | SOME "") => "/tmp" | SOME folder => folder
      val stamp = IntInf.toInt (Time.toMicroseconds (Time.now ()) mod 0x1000000)
      val parts = List.map (Int.fmt StringCvt.HEX) [call0 Call.getpid, !temporaries, stamp]
      val name = OSPath.concat (folder, Bytes.join ("-", "sml" :: parts))
    in
      temporaries := !temporaries + 1;
      (close (openFile (name, writeOnly + create + exclusive, 384)); name)
      handle e => if isError (alreadyExists, e) then tmpName () else raise e
    end

  type file_id = int * int

  fun fileId (name : string) : file_id = let val status = stat name in (Status.device status, Status.inode status) end
  fun hash ((device, inode) : file_id) : word = Word.fromInt device * 0w65599 + Word.fromInt inode
  fun compare ((a, x) : file_id, (b, y) : file_id) : order = if a = b then Int.compare (x, y) else Int.compare (a, b)
end
