structure PosixSysDB : POSIX_SYS_DB =
struct
  structure Lib =
  struct
    val getpwnam = _import "getpwnam" : string -> pointer;
    val getpwuid = _import "getpwuid" : C.uid -> pointer;
    val getgrnam = _import "getgrnam" : string -> pointer;
    val getgrgid = _import "getgrgid" : C.gid -> pointer;
  end

  type uid = int
  type gid = int

  fun entry (what : string, size : int, find : unit -> pointer) : bytes =
    case CStruct.at (SystemCall.pointer find, size) of
      SOME record => record
    | NONE => raise SystemErrors.SysErr ("no such " ^ what, NONE)

  structure Passwd =
  struct
    type passwd = {name : string, uid : uid, gid : gid, home : string, shell : string}

    fun name (user : passwd) : string = #name user
    fun uid (user : passwd) : uid = #uid user
    fun gid (user : passwd) : gid = #gid user
    fun home (user : passwd) : string = #home user
    fun shell (user : passwd) : string = #shell user
  end

  structure Group =
  struct
    type group = {name : string, gid : gid, members : string list}

    fun name (group : group) : string = #name group
    fun gid (group : group) : gid = #gid group
    fun members (group : group) : string list = #members group
  end

  fun user (find : unit -> pointer) : Passwd.passwd =
    let
      val record = entry ("user", _size "struct passwd", find)
    in
      { name = CStruct.getString (record, _field "struct passwd.pw_name")
      , uid = CStruct.get (record, _field "struct passwd.pw_uid")
      , gid = CStruct.get (record, _field "struct passwd.pw_gid")
      , home = CStruct.getString (record, _field "struct passwd.pw_dir")
      , shell = CStruct.getString (record, _field "struct passwd.pw_shell") }
    end

  fun group (find : unit -> pointer) : Group.group =
    let
      val record = entry ("group", _size "struct group", find)
    in
      { name = CStruct.getString (record, _field "struct group.gr_name")
      , gid = CStruct.get (record, _field "struct group.gr_gid")
      , members = CStruct.getStrings (record, _field "struct group.gr_mem") }
    end

  fun getpwnam (name : string) : Passwd.passwd = user (fn () => Lib.getpwnam (SystemCall.text name))
  fun getpwuid (id : uid) : Passwd.passwd = user (fn () => Lib.getpwuid (C.fromInt id))
  fun getgrnam (name : string) : Group.group = group (fn () => Lib.getgrnam (SystemCall.text name))
  fun getgrgid (id : gid) : Group.group = group (fn () => Lib.getgrgid (C.fromInt id))
end
