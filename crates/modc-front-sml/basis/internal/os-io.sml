structure OSIO :> OS_IO where type iodesc = Kernel.iodesc =
struct
  datatype iodesc = datatype Kernel.iodesc

  fun hash (Descriptor file) : word = Word.fromInt file
  fun compare (Descriptor a, Descriptor b) : order = Int.compare (a, b)

  (* A terminal has none of the kernel's own. *)
  type iodesc_kind = Kernel.Status.kind option

  structure Kind =
  struct
    val file = SOME Kernel.Status.Regular
    val dir = SOME Kernel.Status.Directory
    val symlink = SOME Kernel.Status.Link
    val tty : iodesc_kind = NONE
    val pipe = SOME Kernel.Status.Pipe
    val socket = SOME Kernel.Status.Socket
    val device = SOME Kernel.Status.CharacterDevice
  end

  fun kind (Descriptor file) : iodesc_kind =
    case Kernel.Status.kind (Kernel.fstat file) of
      Kernel.Status.BlockDevice => Kind.device
    | other => if Kernel.isTerminal file then Kind.tty else SOME other

  (* A file, and the events that are wanted or found. *)
  type poll_desc = int * int
  type poll_info = poll_desc * int
  exception Poll

  val union = _prim "word_or" : int * int -> int
  val common = _prim "word_and" : int * int -> int

  fun pollDesc (Descriptor file) : poll_desc option = SOME (file, 0)
  fun pollToIODesc ((file, _) : poll_desc) : iodesc = Descriptor file
  fun pollIn ((file, events) : poll_desc) : poll_desc = (file, union (events, Kernel.readable))
  fun pollOut ((file, events) : poll_desc) : poll_desc = (file, union (events, Kernel.writable))
  fun pollPri ((file, events) : poll_desc) : poll_desc = (file, union (events, Kernel.urgent))

  (* After an error or a hang-up, no transfer would block. *)
  fun found (wanted as (_, events) : poll_desc, result : int) : poll_info =
    if common (result, 0x20) <> 0 then Kernel.fail Kernel.badDescriptor
    else (wanted, if common (result, 0x18) = 0 then result else union (result, common (events, 5)))

  fun poll (wanted : poll_desc list, timeout : Time.time option) : poll_info list =
    let
      fun milliseconds (t : Time.time) : int =
        if Time.< (t, Time.zeroTime) then Kernel.fail Kernel.invalidArgument
        else IntInf.toInt (IntInf.min ((Time.toNanoseconds t + 999999) div 1000000, 0x7FFFFFFF))
      val results = Kernel.poll (wanted, case timeout of SOME t => milliseconds t | NONE => ~1)
    in
      List.filter (fn (_, events) => events <> 0) (ListPair.map found (wanted, results))
    end

  fun isIn ((_, events) : poll_info) : bool = common (events, Kernel.readable) <> 0
  fun isOut ((_, events) : poll_info) : bool = common (events, Kernel.writable) <> 0
  fun isPri ((_, events) : poll_info) : bool = common (events, Kernel.urgent) <> 0
  fun infoToPollDesc ((wanted, _) : poll_info) : poll_desc = wanted
end
