(* What the streams, OS and Posix all do with file descriptors. Each raises SysErr if it fails. *)

structure Descriptors =
struct
  datatype iodesc = Descriptor of int

  structure Lib =
  struct
    val openFile = _import "modc_c_open" : string * C.int * C.mode -> C.int;
    val close = _import "close" : C.int -> C.int;
    val read = _import "read" : C.int * bytes * C.size -> C.ssize;
    val write = _import "write" : C.int * string * C.size -> C.ssize;
    val lseek = _import "lseek" : C.int * C.off * C.int -> C.off;
    val isatty = _import "isatty" : C.int -> C.int;
    val poll = _import "poll" : bytes * C.nfds * C.int -> C.int;
  end

  fun openFile (name : string, flags : int, mode : int) : int =
    SystemCall.int (fn () => C.toInt (Lib.openFile (SystemCall.text name, C.fromInt flags, C.fromInt mode)))

  fun close (file : int) : unit = SystemCall.unit (fn () => Lib.close (C.fromInt file))

  (* Comes before each read of standard input. *)
  val showPrompt : (unit -> unit) ref = ref (fn () => ())

  fun read (file : int, target : bytes, count : int) : int =
    ( if file = 0 then !showPrompt () else ()
    ; SystemCall.int (fn () => C.toInt (Lib.read (C.fromInt file, target, C.fromInt count))) )

  fun write (file : int, source : string) : int =
    SystemCall.int (fn () => C.toInt (Lib.write (C.fromInt file, source, C.fromInt (size source))))

  fun seek (file : int, offset : int, origin : int) : int =
    SystemCall.int (fn () => C.toInt (Lib.lseek (C.fromInt file, C.fromInt offset, C.fromInt origin)))

  fun isTerminal (file : int) : bool = Lib.isatty (C.fromInt file) <> 0

  (* Takes files with the events to wait for, and milliseconds or ~1. Gives the events that each has. *)
  fun poll (wanted : (int * int) list, timeout : int) : int list =
    let
      val count = List.length wanted
      val entries = CStruct.new (count * _size "struct pollfd")
      fun inEntry (index : int, field : CStruct.field) = CStruct.after (index * _size "struct pollfd", field)
      fun put ((file, events) : int * int, index : int) : int =
        ( CStruct.set (entries, inEntry (index, _field "struct pollfd.fd"), file)
        ; CStruct.set (entries, inEntry (index, _field "struct pollfd.events"), events)
        ; index + 1 )
    in
      ignore (List.foldl put 0 wanted);
      SystemCall.unit (fn () => Lib.poll (entries, C.fromInt count, C.fromInt timeout));
      List.tabulate (count, fn index => CStruct.get (entries, inEntry (index, _field "struct pollfd.revents")))
    end
end
