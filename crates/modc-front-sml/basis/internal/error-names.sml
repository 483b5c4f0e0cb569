structure ErrorNames :
sig
  type syserror = SystemErrors.syserror
  val errorMsg : syserror -> string
  val errorName : syserror -> string
  val syserror : string -> syserror option
end =
struct
  datatype syserror = datatype SystemErrors.syserror

  fun names () : (string * int) list =
    [ ("acces", 13), ("again", 11), ("badf", 9), ("badmsg", 74), ("busy", 16), ("canceled", 125), ("child", 10)
    , ("deadlk", 35), ("dom", 33), ("exist", 17), ("fault", 14), ("fbig", 27), ("inprogress", 115), ("intr", 4)
    , ("inval", 22), ("io", 5), ("isdir", 21), ("loop", 40), ("mfile", 24), ("mlink", 31), ("msgsize", 90)
    , ("nametoolong", 36), ("nfile", 23), ("nodev", 19), ("noent", 2), ("noexec", 8), ("nolck", 37), ("nomem", 12)
    , ("nospc", 28), ("nosys", 38), ("notdir", 20), ("notempty", 39), ("notsup", 95), ("notty", 25), ("nxio", 6)
    , ("perm", 1), ("pipe", 32), ("range", 34), ("rofs", 30), ("spipe", 29), ("srch", 3), ("toobig", 7)
    , ("xdev", 18) ]

  fun errorMsg (Errno number) : string = Kernel.errorText number

  fun errorName (Errno number) : string =
    case List.find (fn (_, known) => known = number) (names ()) of
      SOME (name, _) => name
    | NONE => "error" ^ Int.toString number

  fun syserror (name : string) : syserror option =
    case List.find (fn (known, _) => known = name) (names ()) of
      SOME (_, number) => SOME (Errno number)
    | NONE =>
        Option.mapPartial (Option.filter (fn error => errorName error = name) o Errno)
          (Int.fromString (substring (name, 5, size name - 5)) handle _ => NONE)
end
