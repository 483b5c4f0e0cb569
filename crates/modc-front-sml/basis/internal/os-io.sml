structure OSIO :> OS_IO where type iodesc = Descriptors.iodesc =
struct
  datatype iodesc = datatype Descriptors.iodesc

  fun hash (Descriptor file) : word = Word.fromInt file
  fun compare (Descriptor a, Descriptor b) : order = Int.compare (a, b)

  (* The system has none for a terminal. *)
  type iodesc_kind = FileStatus.kind option

  structure Kind =
  struct
    val file = SOME FileStatus.Regular
    val dir = SOME FileStatus.Directory
    val symlink = SOME FileStatus.Link
    val tty : iodesc_kind = NONE
    val pipe = SOME FileStatus.Pipe
    val socket = SOME FileStatus.Socket
    val device = SOME FileStatus.CharacterDevice
  end

  fun kind (Descriptor file) : iodesc_kind =
    case FileStatus.kind (FileStatus.fstat file) of
      FileStatus.BlockDevice => Kind.device
    | other => if Descriptors.isTerminal file then Kind.tty else SOME other

  (* A file, and the events that are wanted or found. *)
  type poll_desc = int * int
  type poll_info = poll_desc * int
  exception Poll

  val union = _prim "word_or" : int * int -> int
  val common = _prim "word_and" : int * int -> int

  fun pollDesc (Descriptor file) : poll_desc option = SOME (file, 0)
  fun pollToIODesc ((file, _) : poll_desc) : iodesc = Descriptor file
  fun pollIn ((file, events) : poll_desc) : poll_desc = (file, union (events, _const "POLLIN"))
  fun pollOut ((file, events) : poll_desc) : poll_desc = (file, union (events, _const "POLLOUT"))
  fun pollPri ((file, events) : poll_desc) : poll_desc = (file, union (events, _const "POLLPRI"))

  (* After an error or a hang-up, no transfer would block. *)
  fun found (wanted as (_, events) : poll_desc, result : int) : poll_info =
    if common (result, _const "POLLNVAL") <> 0 then SystemCall.fail (_const "EBADF")
    else if common (result, union (_const "POLLERR", _const "POLLHUP")) = 0 then (wanted, result)
    else (wanted, union (result, common (events, union (_const "POLLIN", _const "POLLOUT"))))

  fun poll (wanted : poll_desc list, timeout : Time.time option) : poll_info list =
    let val results = Descriptors.poll (wanted, Times.timeout timeout)
    in List.filter (fn (_, events) => events <> 0) (ListPair.map found (wanted, results)) end

  fun isIn ((_, events) : poll_info) : bool = common (events, _const "POLLIN") <> 0
  fun isOut ((_, events) : poll_info) : bool = common (events, _const "POLLOUT") <> 0
  fun isPri ((_, events) : poll_info) : bool = common (events, _const "POLLPRI") <> 0
  fun infoToPollDesc ((wanted, _) : poll_info) : poll_desc = wanted
end
