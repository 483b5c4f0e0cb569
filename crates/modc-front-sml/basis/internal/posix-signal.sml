structure PosixSignal =
struct
  datatype signal = Signal of int

  fun toWord (Signal number) : word64 = Bits64.fromInt number
  fun fromWord (number : word64) : signal = Signal (Bits64.lowInt number)

  val abrt = Signal 6
  val alrm = Signal 14
  val bus = Signal 7
  val fpe = Signal 8
  val hup = Signal 1
  val ill = Signal 4
  val int = Signal 2
  val kill = Signal 9
  val pipe = Signal 13
  val quit = Signal 3
  val segv = Signal 11
  val term = Signal 15
  val usr1 = Signal 10
  val usr2 = Signal 12
  val chld = Signal 17
  val cont = Signal 18
  val stop = Signal 19
  val tstp = Signal 20
  val ttin = Signal 21
  val ttou = Signal 22
end
