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
    [ ("acces", _const "EACCES"), ("again", _const "EAGAIN"), ("badf", _const "EBADF")
    , ("badmsg", _const "EBADMSG"), ("busy", _const "EBUSY"), ("canceled", _const "ECANCELED")
    , ("child", _const "ECHILD"), ("deadlk", _const "EDEADLK"), ("dom", _const "EDOM")
    , ("exist", _const "EEXIST"), ("fault", _const "EFAULT"), ("fbig", _const "EFBIG")
    , ("inprogress", _const "EINPROGRESS"), ("intr", _const "EINTR"), ("inval", _const "EINVAL")
    , ("io", _const "EIO"), ("isdir", _const "EISDIR"), ("loop", _const "ELOOP")
    , ("mfile", _const "EMFILE"), ("mlink", _const "EMLINK"), ("msgsize", _const "EMSGSIZE")
    , ("nametoolong", _const "ENAMETOOLONG"), ("nfile", _const "ENFILE"), ("nodev", _const "ENODEV")
    , ("noent", _const "ENOENT"), ("noexec", _const "ENOEXEC"), ("nolck", _const "ENOLCK")
    , ("nomem", _const "ENOMEM"), ("nospc", _const "ENOSPC"), ("nosys", _const "ENOSYS")
    , ("notdir", _const "ENOTDIR"), ("notempty", _const "ENOTEMPTY"), ("notsup", _const "ENOTSUP")
    , ("notty", _const "ENOTTY"), ("nxio", _const "ENXIO"), ("perm", _const "EPERM")
    , ("pipe", _const "EPIPE"), ("range", _const "ERANGE"), ("rofs", _const "EROFS")
    , ("spipe", _const "ESPIPE"), ("srch", _const "ESRCH"), ("toobig", _const "E2BIG")
    , ("xdev", _const "EXDEV")
      (* MLton names these too, though Posix.Error does not have them. *)
    , ("addrinuse", _const "EADDRINUSE"), ("addrnotavail", _const "EADDRNOTAVAIL")
    , ("afnosupport", _const "EAFNOSUPPORT"), ("already", _const "EALREADY")
    , ("connaborted", _const "ECONNABORTED"), ("connrefused", _const "ECONNREFUSED")
    , ("connreset", _const "ECONNRESET"), ("destaddrreq", _const "EDESTADDRREQ")
    , ("dquot", _const "EDQUOT"), ("hostunreach", _const "EHOSTUNREACH")
    , ("idrm", _const "EIDRM"), ("ilseq", _const "EILSEQ")
    , ("isconn", _const "EISCONN"), ("multihop", _const "EMULTIHOP")
    , ("netdown", _const "ENETDOWN"), ("netreset", _const "ENETRESET")
    , ("netunreach", _const "ENETUNREACH"), ("nobufs", _const "ENOBUFS")
    , ("nodata", _const "ENODATA"), ("nolink", _const "ENOLINK")
    , ("nomsg", _const "ENOMSG"), ("noprotoopt", _const "ENOPROTOOPT")
    , ("nosr", _const "ENOSR"), ("nostr", _const "ENOSTR")
    , ("notconn", _const "ENOTCONN"), ("notsock", _const "ENOTSOCK")
    , ("opnotsupp", _const "EOPNOTSUPP"), ("overflow", _const "EOVERFLOW")
    , ("proto", _const "EPROTO"), ("protonosupport", _const "EPROTONOSUPPORT")
    , ("prototype", _const "EPROTOTYPE"), ("stale", _const "ESTALE")
    , ("time", _const "ETIME"), ("timedout", _const "ETIMEDOUT")
    , ("txtbsy", _const "ETXTBSY"), ("wouldblock", _const "EWOULDBLOCK") ]

  fun errorMsg (Errno number) : string = SystemCall.errorText number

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
