(* The numbers of the system calls of x86-64 Linux. *)

structure Call =
struct
  val read = 0          val write = 1         val openFile = 2      val close = 3         val stat = 4
  val fstat = 5         val lstat = 6         val poll = 7          val lseek = 8         val ioctl = 16
  val access = 21       val pipe = 22         val dup = 32          val dup2 = 33         val pause = 34
  val nanosleep = 35    val alarm = 37        val getpid = 39       val fork = 57         val wait4 = 61
  val kill = 62         val uname = 63        val fcntl = 72        val fsync = 74        val ftruncate = 77
  val getcwd = 79       val chdir = 80        val rename = 82       val mkdir = 83        val rmdir = 84
  val link = 86         val unlink = 87       val symlink = 88      val readlink = 89     val chmod = 90
  val fchmod = 91       val chown = 92        val fchown = 93       val umask = 95        val getrlimit = 97
  val getrusage = 98    val getuid = 102      val getgid = 104      val setuid = 105      val setgid = 106
  val geteuid = 107     val getegid = 108     val setpgid = 109     val getppid = 110     val getpgrp = 111
  val setsid = 112      val getgroups = 115   val utime = 132       val mknod = 133       val getdents64 = 217
end
