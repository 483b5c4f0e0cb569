structure SMLofNJ'Cont =
struct
  type 'a cont = 'a MLton'Cont.t
  val callcc = MLton'Cont.callcc
  val isolate = MLton'Cont.isolate
  fun throw (k : 'a cont) (value : 'a) : 'b = MLton'Cont.throw (k, value)
end

structure SMLofNJ'SysInfo =
struct
  exception UNKNOWN
  datatype os_kind = BEOS | MACOS | OS2 | UNIX | WIN32

  fun getHostArch () : string = MLton'Platform.Arch.toString MLton'Platform.Arch.host
  fun getOSKind () : os_kind = UNIX
  fun getOSName () : string = MLton'Platform.OS.toString MLton'Platform.OS.host
end

structure SMLofNJ' : SML_OF_NJ =
struct
  open SMLofNJ
  structure Cont = SMLofNJ'Cont
  structure SysInfo = SMLofNJ'SysInfo
end
