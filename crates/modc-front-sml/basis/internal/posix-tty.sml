structure PosixTTY : POSIX_TTY =
struct
  structure Lib =
  struct
    val tcgetattr = _import "tcgetattr" : C.int * bytes -> C.int;
    val tcsetattr = _import "tcsetattr" : C.int * C.int * bytes -> C.int;
    val cfgetispeed = _import "cfgetispeed" : bytes -> _type "speed_t";
    val cfgetospeed = _import "cfgetospeed" : bytes -> _type "speed_t";
    val cfsetispeed = _import "cfsetispeed" : bytes * _type "speed_t" -> C.int;
    val cfsetospeed = _import "cfsetospeed" : bytes * _type "speed_t" -> C.int;
    val tcsendbreak = _import "tcsendbreak" : C.int * C.int -> C.int;
    val tcdrain = _import "tcdrain" : C.int -> C.int;
    val tcflush = _import "tcflush" : C.int * C.int -> C.int;
    val tcflow = _import "tcflow" : C.int * C.int -> C.int;
    val tcgetpgrp = _import "tcgetpgrp" : C.int -> C.pid;
    val tcsetpgrp = _import "tcsetpgrp" : C.int * C.pid -> C.int;
  end

  type pid = int
  type file_desc = int

  structure V =
  struct
    val eof : int = _const "VEOF"
    val eol : int = _const "VEOL"
    val erase : int = _const "VERASE"
    val intr : int = _const "VINTR"
    val kill : int = _const "VKILL"
    val min : int = _const "VMIN"
    val quit : int = _const "VQUIT"
    val susp : int = _const "VSUSP"
    val time : int = _const "VTIME"
    val start : int = _const "VSTART"
    val stop : int = _const "VSTOP"
    val nccs : int = _const "NCCS"

    type cc = string

    fun update (old : cc, changes : (int * char) list) : cc =
      List.foldl (fn ((index, c), cc) => CharVector.update (cc, index, c)) old changes
    fun cc (given : (int * char) list) : cc = update (CharVector.tabulate (nccs, fn _ => #"\000"), given)
    val sub = String.sub
  end

  type speed = int
  val compareSpeed = Int.compare
  val speedToWord = Bits64.fromInt
  val wordToSpeed = Bits64.lowInt
  val b0 : int = _const "B0"
  val b50 : int = _const "B50"
  val b75 : int = _const "B75"
  val b110 : int = _const "B110"
  val b134 : int = _const "B134"
  val b150 : int = _const "B150"
  val b200 : int = _const "B200"
  val b300 : int = _const "B300"
  val b600 : int = _const "B600"
  val b1200 : int = _const "B1200"
  val b1800 : int = _const "B1800"
  val b2400 : int = _const "B2400"
  val b4800 : int = _const "B4800"
  val b9600 : int = _const "B9600"
  val b19200 : int = _const "B19200"
  val b38400 : int = _const "B38400"

  type termios = {iflag : int, oflag : int, cflag : int, lflag : int, cc : V.cc, ispeed : speed, ospeed : speed}

  fun termios (fields : termios) : termios = fields
  val fieldsOf = termios
  fun getiflag (fields : termios) : int = #iflag fields
  fun getoflag (fields : termios) : int = #oflag fields
  fun getcflag (fields : termios) : int = #cflag fields
  fun getlflag (fields : termios) : int = #lflag fields
  fun getcc (fields : termios) : V.cc = #cc fields

  structure CF =
  struct
    fun withSpeeds ({iflag, oflag, cflag, lflag, cc, ...} : termios, ispeed : speed, ospeed : speed) : termios =
      {iflag = iflag, oflag = oflag, cflag = cflag, lflag = lflag, cc = cc, ispeed = ispeed, ospeed = ospeed}

    fun getispeed (fields : termios) : speed = #ispeed fields
    fun getospeed (fields : termios) : speed = #ospeed fields
    fun setispeed (fields : termios, speed : speed) : termios = withSpeeds (fields, speed, #ospeed fields)
    fun setospeed (fields : termios, speed : speed) : termios = withSpeeds (fields, #ispeed fields, speed)
  end

  structure TC =
  struct
    type set_action = int
    val sanow : int = _const "TCSANOW"
    val sadrain : int = _const "TCSADRAIN"
    val saflush : int = _const "TCSAFLUSH"

    type flow_action = int
    val ooff : int = _const "TCOOFF"
    val oon : int = _const "TCOON"
    val ioff : int = _const "TCIOFF"
    val ion : int = _const "TCION"

    type queue_sel = int
    val iflush : int = _const "TCIFLUSH"
    val oflush : int = _const "TCOFLUSH"
    val ioflush : int = _const "TCIOFLUSH"

    val characters : int = #offset (_field "struct termios.c_cc")

    fun getattr (file : file_desc) : termios =
      let
        val record = CStruct.new (_size "struct termios")
      in
        SystemCall.unit (fn () => Lib.tcgetattr (C.fromInt file, record));
        { iflag = CStruct.get (record, _field "struct termios.c_iflag")
        , oflag = CStruct.get (record, _field "struct termios.c_oflag")
        , cflag = CStruct.get (record, _field "struct termios.c_cflag")
        , lflag = CStruct.get (record, _field "struct termios.c_lflag")
        , cc = CStruct.between (record, characters, characters + V.nccs)
        , ispeed = C.toInt (Lib.cfgetispeed record), ospeed = C.toInt (Lib.cfgetospeed record) }
      end

    fun setattr (file : file_desc, action : set_action, fields : termios) : unit =
      let
        val record = CStruct.new (_size "struct termios")
      in
        CStruct.set (record, _field "struct termios.c_iflag", #iflag fields);
        CStruct.set (record, _field "struct termios.c_oflag", #oflag fields);
        CStruct.set (record, _field "struct termios.c_cflag", #cflag fields);
        CStruct.set (record, _field "struct termios.c_lflag", #lflag fields);
        CStruct.put (record, characters, #cc fields);
        SystemCall.unit (fn () => Lib.cfsetispeed (record, C.fromInt (#ispeed fields)));
        SystemCall.unit (fn () => Lib.cfsetospeed (record, C.fromInt (#ospeed fields)));
        SystemCall.unit (fn () => Lib.tcsetattr (C.fromInt file, C.fromInt action, record))
      end

    fun command (call : C.int * C.int -> C.int, file : file_desc, argument : int) : unit =
      SystemCall.unit (fn () => call (C.fromInt file, C.fromInt argument))

    fun sendbreak (file : file_desc, duration : int) : unit = command (Lib.tcsendbreak, file, duration)
    fun drain (file : file_desc) : unit = SystemCall.unit (fn () => Lib.tcdrain (C.fromInt file))
    fun flush (file : file_desc, queue : queue_sel) : unit = command (Lib.tcflush, file, queue)
    fun flow (file : file_desc, action : flow_action) : unit = command (Lib.tcflow, file, action)
    fun getpgrp (file : file_desc) : pid = SystemCall.int (fn () => C.toInt (Lib.tcgetpgrp (C.fromInt file)))
    fun setpgrp (file : file_desc, group : pid) : unit = command (Lib.tcsetpgrp, file, group)
  end

  (* A terminal has more flags than these name, and they must survive a change of the others. *)
  structure Flags = BitFlags (val all = 0xFFFFFFFF)

  structure I =
  struct
    open Flags
    val brkint : int = _const "BRKINT"
    val icrnl : int = _const "ICRNL"
    val ignbrk : int = _const "IGNBRK"
    val igncr : int = _const "IGNCR"
    val ignpar : int = _const "IGNPAR"
    val inlcr : int = _const "INLCR"
    val inpck : int = _const "INPCK"
    val istrip : int = _const "ISTRIP"
    val ixoff : int = _const "IXOFF"
    val ixon : int = _const "IXON"
    val parmrk : int = _const "PARMRK"
  end

  structure O =
  struct
    open Flags
    val opost : int = _const "OPOST"
  end

  structure L =
  struct
    open Flags
    val echo : int = _const "ECHO"
    val echoe : int = _const "ECHOE"
    val echok : int = _const "ECHOK"
    val echonl : int = _const "ECHONL"
    val icanon : int = _const "ICANON"
    val iexten : int = _const "IEXTEN"
    val isig : int = _const "ISIG"
    val noflsh : int = _const "NOFLSH"
    val tostop : int = _const "TOSTOP"
  end

  (* Last, since it hides the library's own `C`. *)
  structure C =
  struct
    open Flags
    val clocal : int = _const "CLOCAL"
    val cread : int = _const "CREAD"
    val cs5 : int = _const "CS5"
    val cs6 : int = _const "CS6"
    val cs7 : int = _const "CS7"
    val cs8 : int = _const "CS8"
    val csize : int = _const "CSIZE"
    val cstopb : int = _const "CSTOPB"
    val hupcl : int = _const "HUPCL"
    val parenb : int = _const "PARENB"
    val parodd : int = _const "PARODD"
  end
end
