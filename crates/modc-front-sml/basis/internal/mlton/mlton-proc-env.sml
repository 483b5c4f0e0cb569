structure MLton'ProcEnv : MLTON_PROC_ENV =
struct
  structure Lib =
  struct
    val setenv = _import "setenv" : string * string * C.int -> C.int;
    val setgroups = _import "setgroups" : C.size * bytes -> C.int;
  end

  type gid = Posix.ProcEnv.gid

  fun setenv ({name, value} : {name : string, value : string}) : unit =
    SystemCall.unit (fn () => Lib.setenv (SystemCall.text name, SystemCall.text value, 1))

  fun setgroups (groups : gid list) : unit =
    let
      val array = CStruct.new (List.length groups * _size "gid_t")
      fun put (group : gid, index : int) : int =
        ( CStruct.set (array, CStruct.element (_field "gid_t", index), C.toInt (Posix.ProcEnv.gidToWord group))
        ; index + 1 )
      val count = List.foldl put 0 groups
    in
      SystemCall.unit (fn () => Lib.setgroups (C.fromInt count, array))
    end
end
