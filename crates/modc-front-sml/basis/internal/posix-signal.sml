structure PosixSignal =
struct
  datatype signal = Signal of int

  fun toWord (Signal number) : word64 = Bits64.fromInt number
  fun fromWord (number : word64) : signal = Signal (Bits64.lowInt number)

  val abrt = Signal (_const "SIGABRT")
  val alrm = Signal (_const "SIGALRM")
  val bus = Signal (_const "SIGBUS")
  val fpe = Signal (_const "SIGFPE")
  val hup = Signal (_const "SIGHUP")
  val ill = Signal (_const "SIGILL")
  val int = Signal (_const "SIGINT")
  val kill = Signal (_const "SIGKILL")
  val pipe = Signal (_const "SIGPIPE")
  val quit = Signal (_const "SIGQUIT")
  val segv = Signal (_const "SIGSEGV")
  val term = Signal (_const "SIGTERM")
  val usr1 = Signal (_const "SIGUSR1")
  val usr2 = Signal (_const "SIGUSR2")
  val chld = Signal (_const "SIGCHLD")
  val cont = Signal (_const "SIGCONT")
  val stop = Signal (_const "SIGSTOP")
  val tstp = Signal (_const "SIGTSTP")
  val ttin = Signal (_const "SIGTTIN")
  val ttou = Signal (_const "SIGTTOU")
end
