//! What the 64-bit Linux targets share.

crate::row::rows! {
    headers "dirent.h errno.h fcntl.h fenv.h grp.h limits.h netdb.h netinet/in.h netinet/tcp.h poll.h pwd.h signal.h
             stdio.h sys/ioctl.h sys/resource.h sys/socket.h sys/stat.h sys/time.h sys/un.h sys/utsname.h sys/wait.h syslog.h
             termios.h time.h unistd.h"

    constants {
        // Errors
        "EPERM" 1, "ENOENT" 2, "ESRCH" 3, "EINTR" 4, "EIO" 5, "ENXIO" 6, "E2BIG" 7, "ENOEXEC" 8, "EBADF" 9,
        "ECHILD" 10, "EAGAIN" 11, "ENOMEM" 12, "EACCES" 13, "EFAULT" 14, "EBUSY" 16, "EEXIST" 17, "EXDEV" 18,
        "ENODEV" 19, "ENOTDIR" 20, "EISDIR" 21, "EINVAL" 22, "ENFILE" 23, "EMFILE" 24, "ENOTTY" 25, "ETXTBSY" 26,
        "EFBIG" 27, "ENOSPC" 28, "ESPIPE" 29, "EROFS" 30, "EMLINK" 31, "EPIPE" 32, "EDOM" 33, "ERANGE" 34,
        "EDEADLK" 35, "ENAMETOOLONG" 36, "ENOLCK" 37, "ENOSYS" 38, "ENOTEMPTY" 39, "ELOOP" 40, "EBADMSG" 74,
        "EMSGSIZE" 90, "ENOTSUP" 95, "EINPROGRESS" 115, "EDQUOT" 122, "ECANCELED" 125,
        "EADDRINUSE" 98, "EADDRNOTAVAIL" 99, "EAFNOSUPPORT" 97, "EALREADY" 114, "ECONNABORTED" 103, "ECONNREFUSED" 111,
        "ECONNRESET" 104, "EDESTADDRREQ" 89, "EHOSTUNREACH" 113, "EIDRM" 43, "EILSEQ" 84, "EISCONN" 106, "EMULTIHOP" 72,
        "ENETDOWN" 100, "ENETRESET" 102, "ENETUNREACH" 101, "ENOBUFS" 105, "ENODATA" 61, "ENOLINK" 67, "ENOMSG" 42,
        "ENOPROTOOPT" 92, "ENOSR" 63, "ENOSTR" 60, "ENOTCONN" 107, "ENOTSOCK" 88, "EOPNOTSUPP" 95, "EOVERFLOW" 75,
        "EPROTO" 71, "EPROTONOSUPPORT" 93, "EPROTOTYPE" 91, "ESTALE" 116, "ETIME" 62, "ETIMEDOUT" 110, "EWOULDBLOCK" 11,

        // Signals
        "SIGHUP" 1, "SIGINT" 2, "SIGQUIT" 3, "SIGILL" 4, "SIGABRT" 6, "SIGBUS" 7, "SIGFPE" 8, "SIGKILL" 9,
        "SIGUSR1" 10, "SIGSEGV" 11, "SIGUSR2" 12, "SIGPIPE" 13, "SIGALRM" 14, "SIGTERM" 15, "SIGCHLD" 17,
        "SIGCONT" 18, "SIGSTOP" 19, "SIGTSTP" 20, "SIGTTIN" 21, "SIGTTOU" 22, "SIGVTALRM" 26, "SIGPROF" 27,
        "SIG_DFL" 0, "NSIG" 65, "SIG_BLOCK" 0, "SIG_UNBLOCK" 1, "SIG_SETMASK" 2,
        "ITIMER_REAL" 0, "ITIMER_VIRTUAL" 1, "ITIMER_PROF" 2,

        // Descriptors
        "O_RDONLY" 0, "O_WRONLY" 1, "O_RDWR" 2, "O_ACCMODE" 3, "O_CREAT" 0o100, "O_EXCL" 0o200, "O_NOCTTY" 0o400,
        "O_TRUNC" 0o1000, "O_APPEND" 0o2000, "O_NONBLOCK" 0o4000, "O_SYNC" 0o4010000,
        "F_DUPFD" 0, "F_GETFD" 1, "F_SETFD" 2, "F_GETFL" 3, "F_SETFL" 4, "FD_CLOEXEC" 1,
        "SEEK_SET" 0, "SEEK_CUR" 1, "SEEK_END" 2,
        "POLLIN" 0x1, "POLLPRI" 0x2, "POLLOUT" 0x4, "POLLERR" 0x8, "POLLHUP" 0x10, "POLLNVAL" 0x20,

        // Files
        "S_IFMT" 0o170000, "S_IFIFO" 0o10000, "S_IFCHR" 0o20000, "S_IFDIR" 0o40000, "S_IFBLK" 0o60000,
        "S_IFLNK" 0o120000, "S_IFSOCK" 0o140000,
        "S_IRWXU" 0o700, "S_IRUSR" 0o400, "S_IWUSR" 0o200, "S_IXUSR" 0o100,
        "S_IRWXG" 0o70, "S_IRGRP" 0o40, "S_IWGRP" 0o20, "S_IXGRP" 0o10,
        "S_IRWXO" 0o7, "S_IROTH" 0o4, "S_IWOTH" 0o2, "S_IXOTH" 0o1,
        "S_ISUID" 0o4000, "S_ISGID" 0o2000, "ALLPERMS" 0o7777, "ACCESSPERMS" 0o777, "DEFFILEMODE" 0o666,
        "F_OK" 0, "X_OK" 1, "W_OK" 2, "R_OK" 4, "PATH_MAX" 4096, "L_ctermid" 9,

        // Processes
        "WNOHANG" 1, "WUNTRACED" 2, "W_EXITCODE(1, 0)" 0x100, "W_STOPCODE(0)" 0x7f, "WCOREFLAG" 0x80,
        "RUSAGE_SELF" 0, "RUSAGE_CHILDREN" -1,
        "NGROUPS_MAX" 65536, "FOPEN_MAX" 16, "_POSIX_VERSION" 200809,

        // Locks and times of files
        "F_GETLK" 5, "F_SETLK" 6, "F_SETLKW" 7, "F_RDLCK" 0, "F_WRLCK" 1, "F_UNLCK" 2, "AT_FDCWD" -100,
        "UTIME_NOW" 1073741823,

        // Limits
        "RLIMIT_AS" 9, "RLIMIT_CORE" 4, "RLIMIT_CPU" 0, "RLIMIT_DATA" 2, "RLIMIT_FSIZE" 1, "RLIMIT_MEMLOCK" 8,
        "RLIMIT_NOFILE" 7, "RLIMIT_NPROC" 6, "RLIMIT_RSS" 5, "RLIMIT_STACK" 3, "RLIM_INFINITY" -1, "_PC_2_SYMLINKS" 20,
        "_PC_ALLOC_SIZE_MIN" 18, "_PC_ASYNC_IO" 10, "_PC_CHOWN_RESTRICTED" 6, "_PC_FILESIZEBITS" 13, "_PC_LINK_MAX" 0,
        "_PC_MAX_CANON" 1, "_PC_MAX_INPUT" 2, "_PC_NAME_MAX" 3, "_PC_NO_TRUNC" 7, "_PC_PATH_MAX" 4, "_PC_PIPE_BUF" 5,
        "_PC_PRIO_IO" 11, "_PC_REC_INCR_XFER_SIZE" 14, "_PC_REC_MAX_XFER_SIZE" 15, "_PC_REC_MIN_XFER_SIZE" 16,
        "_PC_REC_XFER_ALIGN" 17, "_PC_SYMLINK_MAX" 19, "_PC_SYNC_IO" 9, "_PC_VDISABLE" 8, "_SC_2_CHAR_TERM" 95,
        "_SC_2_C_BIND" 47, "_SC_2_C_DEV" 48, "_SC_2_FORT_DEV" 49, "_SC_2_FORT_RUN" 50, "_SC_2_LOCALEDEF" 52,
        "_SC_2_PBS" 168, "_SC_2_PBS_ACCOUNTING" 169, "_SC_2_PBS_CHECKPOINT" 175, "_SC_2_PBS_LOCATE" 170,
        "_SC_2_PBS_MESSAGE" 171, "_SC_2_PBS_TRACK" 172, "_SC_2_SW_DEV" 51, "_SC_2_UPE" 97, "_SC_2_VERSION" 46,
        "_SC_ADVISORY_INFO" 132, "_SC_AIO_LISTIO_MAX" 23, "_SC_AIO_MAX" 24, "_SC_AIO_PRIO_DELTA_MAX" 25,
        "_SC_ARG_MAX" 0, "_SC_ASYNCHRONOUS_IO" 12, "_SC_ATEXIT_MAX" 87, "_SC_AVPHYS_PAGES" 86, "_SC_BARRIERS" 133,
        "_SC_BC_BASE_MAX" 36, "_SC_BC_DIM_MAX" 37, "_SC_BC_SCALE_MAX" 38, "_SC_BC_STRING_MAX" 39, "_SC_CHILD_MAX" 1,
        "_SC_CLK_TCK" 2, "_SC_CLOCK_SELECTION" 137, "_SC_COLL_WEIGHTS_MAX" 40, "_SC_CPUTIME" 138,
        "_SC_DELAYTIMER_MAX" 26, "_SC_EXPR_NEST_MAX" 42, "_SC_FSYNC" 15, "_SC_GETGR_R_SIZE_MAX" 69,
        "_SC_GETPW_R_SIZE_MAX" 70, "_SC_HOST_NAME_MAX" 180, "_SC_IOV_MAX" 60, "_SC_IPV6" 235, "_SC_JOB_CONTROL" 7,
        "_SC_LINE_MAX" 43, "_SC_LOGIN_NAME_MAX" 71, "_SC_MAPPED_FILES" 16, "_SC_MEMLOCK" 17, "_SC_MEMLOCK_RANGE" 18,
        "_SC_MEMORY_PROTECTION" 19, "_SC_MESSAGE_PASSING" 20, "_SC_MONOTONIC_CLOCK" 149, "_SC_MQ_OPEN_MAX" 27,
        "_SC_MQ_PRIO_MAX" 28, "_SC_NGROUPS_MAX" 3, "_SC_NPROCESSORS_CONF" 83, "_SC_NPROCESSORS_ONLN" 84,
        "_SC_OPEN_MAX" 4, "_SC_PAGESIZE" 30, "_SC_PAGE_SIZE" 30, "_SC_PHYS_PAGES" 85, "_SC_PRIORITIZED_IO" 13,
        "_SC_PRIORITY_SCHEDULING" 10, "_SC_RAW_SOCKETS" 236, "_SC_READER_WRITER_LOCKS" 153, "_SC_REALTIME_SIGNALS" 9,
        "_SC_REGEXP" 155, "_SC_RE_DUP_MAX" 44, "_SC_RTSIG_MAX" 31, "_SC_SAVED_IDS" 8, "_SC_SEMAPHORES" 21,
        "_SC_SEM_NSEMS_MAX" 32, "_SC_SEM_VALUE_MAX" 33, "_SC_SHARED_MEMORY_OBJECTS" 22, "_SC_SHELL" 157,
        "_SC_SIGQUEUE_MAX" 34, "_SC_SPAWN" 159, "_SC_SPIN_LOCKS" 154, "_SC_SPORADIC_SERVER" 160, "_SC_SS_REPL_MAX" 241,
        "_SC_STREAM_MAX" 5, "_SC_SYMLOOP_MAX" 173, "_SC_SYNCHRONIZED_IO" 14, "_SC_THREADS" 67,
        "_SC_THREAD_ATTR_STACKADDR" 77, "_SC_THREAD_ATTR_STACKSIZE" 78, "_SC_THREAD_CPUTIME" 139,
        "_SC_THREAD_DESTRUCTOR_ITERATIONS" 73, "_SC_THREAD_KEYS_MAX" 74, "_SC_THREAD_PRIORITY_SCHEDULING" 79,
        "_SC_THREAD_PRIO_INHERIT" 80, "_SC_THREAD_PRIO_PROTECT" 81, "_SC_THREAD_PROCESS_SHARED" 82,
        "_SC_THREAD_SAFE_FUNCTIONS" 68, "_SC_THREAD_SPORADIC_SERVER" 161, "_SC_THREAD_STACK_MIN" 75,
        "_SC_THREAD_THREADS_MAX" 76, "_SC_TIMEOUTS" 164, "_SC_TIMERS" 11, "_SC_TIMER_MAX" 35, "_SC_TRACE" 181,
        "_SC_TRACE_EVENT_FILTER" 182, "_SC_TRACE_EVENT_NAME_MAX" 242, "_SC_TRACE_INHERIT" 183, "_SC_TRACE_LOG" 184,
        "_SC_TRACE_NAME_MAX" 243, "_SC_TRACE_SYS_MAX" 244, "_SC_TRACE_USER_EVENT_MAX" 245, "_SC_TTY_NAME_MAX" 72,
        "_SC_TYPED_MEMORY_OBJECTS" 165, "_SC_TZNAME_MAX" 6, "_SC_V6_ILP32_OFF32" 176, "_SC_V6_ILP32_OFFBIG" 177,
        "_SC_V6_LP64_OFF64" 178, "_SC_V6_LPBIG_OFFBIG" 179, "_SC_VERSION" 29, "_SC_XBS5_ILP32_OFF32" 125,
        "_SC_XBS5_ILP32_OFFBIG" 126, "_SC_XBS5_LP64_OFF64" 127, "_SC_XBS5_LPBIG_OFFBIG" 128, "_SC_XOPEN_CRYPT" 92,
        "_SC_XOPEN_ENH_I18N" 93, "_SC_XOPEN_LEGACY" 129, "_SC_XOPEN_REALTIME" 130, "_SC_XOPEN_REALTIME_THREADS" 131,
        "_SC_XOPEN_SHM" 94, "_SC_XOPEN_STREAMS" 246, "_SC_XOPEN_UNIX" 91, "_SC_XOPEN_VERSION" 89,

        // Terminals
        "VEOF" 4, "VEOL" 11, "VERASE" 2, "VINTR" 0, "VKILL" 3, "VMIN" 6, "VQUIT" 1, "VSUSP" 10, "VTIME" 5, "VSTART" 8,
        "VSTOP" 9, "NCCS" 32, "BRKINT" 2, "ICRNL" 256, "IGNBRK" 1, "IGNCR" 128, "IGNPAR" 4, "INLCR" 64, "INPCK" 16,
        "ISTRIP" 32, "IXOFF" 4096, "IXON" 1024, "PARMRK" 8, "OPOST" 1, "CLOCAL" 2048, "CREAD" 128, "CS5" 0, "CS6" 16,
        "CS7" 32, "CS8" 48, "CSIZE" 48, "CSTOPB" 64, "HUPCL" 1024, "PARENB" 256, "PARODD" 512, "ECHO" 8, "ECHOE" 16,
        "ECHOK" 32, "ECHONL" 64, "ICANON" 2, "IEXTEN" 32768, "ISIG" 1, "NOFLSH" 128, "TOSTOP" 256, "B0" 0, "B50" 1,
        "B75" 2, "B110" 3, "B134" 4, "B150" 5, "B200" 6, "B300" 7, "B600" 8, "B1200" 9, "B1800" 10, "B2400" 11,
        "B4800" 12, "B9600" 13, "B19200" 14, "B38400" 15, "TCSANOW" 0, "TCSADRAIN" 1, "TCSAFLUSH" 2, "TCOOFF" 0,
        "TCOON" 1, "TCIOFF" 2, "TCION" 3, "TCIFLUSH" 0, "TCOFLUSH" 1, "TCIOFLUSH" 2,

        // Sockets
        "AF_UNSPEC" 0, "AF_UNIX" 1, "AF_INET" 2, "AF_INET6" 10, "SOCK_STREAM" 1, "SOCK_DGRAM" 2, "SOL_SOCKET" 1,
        "SO_BROADCAST" 6, "SO_DEBUG" 1, "SO_DONTROUTE" 5, "SO_ERROR" 4, "SO_KEEPALIVE" 9, "SO_LINGER" 13,
        "SO_OOBINLINE" 10, "SO_RCVBUF" 8, "SO_REUSEADDR" 2, "SO_SNDBUF" 7, "SO_TYPE" 3, "MSG_DONTROUTE" 4,
        "MSG_DONTWAIT" 64, "MSG_OOB" 1, "MSG_PEEK" 2, "SHUT_RD" 0, "SHUT_WR" 1, "SHUT_RDWR" 2, "IPPROTO_TCP" 6,
        "TCP_NODELAY" 1, "FIONREAD" 21531, "HOST_NAME_MAX" 64,

        // The system's log
        "LOG_CONS" 2, "LOG_NDELAY" 8, "LOG_NOWAIT" 16, "LOG_ODELAY" 4, "LOG_PERROR" 32, "LOG_PID" 1, "LOG_AUTHPRIV" 80,
        "LOG_CRON" 72, "LOG_DAEMON" 24, "LOG_KERN" 0, "LOG_LOCAL0" 128, "LOG_LOCAL1" 136, "LOG_LOCAL2" 144,
        "LOG_LOCAL3" 152, "LOG_LOCAL4" 160, "LOG_LOCAL5" 168, "LOG_LOCAL6" 176, "LOG_LOCAL7" 184, "LOG_LPR" 48,
        "LOG_MAIL" 16, "LOG_NEWS" 56, "LOG_SYSLOG" 40, "LOG_USER" 8, "LOG_UUCP" 64, "LOG_EMERG" 0, "LOG_ALERT" 1,
        "LOG_CRIT" 2, "LOG_ERR" 3, "LOG_WARNING" 4, "LOG_NOTICE" 5, "LOG_INFO" 6, "LOG_DEBUG" 7,
    }

    types {
        "int" Signed(4), "unsigned" Unsigned(4), "long" Signed(8), "char *" Pointer(8),
        "size_t" Unsigned(8), "ssize_t" Signed(8), "off_t" Signed(8), "time_t" Signed(8), "nfds_t" Unsigned(8),
        "mode_t" Unsigned(4), "pid_t" Signed(4), "uid_t" Unsigned(4), "gid_t" Unsigned(4),

        "struct dirent" Bytes(280) { "d_name" 19 Bytes(256), },
        "struct pollfd" Bytes(8) { "fd" 0 Signed(4), "events" 4 Signed(2), "revents" 6 Signed(2), },
        "struct rusage" Bytes(144) {
            "ru_utime.tv_sec" 0 Signed(8), "ru_utime.tv_usec" 8 Signed(8),
            "ru_stime.tv_sec" 16 Signed(8), "ru_stime.tv_usec" 24 Signed(8),
        },
        "sigset_t" Bytes(128) {},
        "struct itimerval" Bytes(32) {
            "it_interval.tv_sec" 0 Signed(8), "it_interval.tv_usec" 8 Signed(8),
            "it_value.tv_sec" 16 Signed(8), "it_value.tv_usec" 24 Signed(8),
        },
        "struct timespec" Bytes(16) { "tv_sec" 0 Signed(8), "tv_nsec" 8 Signed(8), },
        "struct tm" Bytes(56) { "tm_isdst" 32 Signed(4), "tm_gmtoff" 40 Signed(8), "tm_zone" 48 Pointer(8), },
        "struct utsname" Bytes(390) {
            "sysname" 0 Bytes(65), "nodename" 65 Bytes(65), "release" 130 Bytes(65), "version" 195 Bytes(65),
            "machine" 260 Bytes(65),
        },

        "socklen_t" Unsigned(4),
        "speed_t" Unsigned(4),
        "rlim_t" Unsigned(8),
        "struct flock" Bytes(32) {
            "l_type" 0 Signed(2), "l_whence" 2 Signed(2), "l_start" 8 Signed(8), "l_len" 16 Signed(8),
            "l_pid" 24 Signed(4),
        },
        "struct group" Bytes(32) { "gr_name" 0 Pointer(8), "gr_gid" 16 Unsigned(4), "gr_mem" 24 Pointer(8), },
        "struct hostent" Bytes(32) {
            "h_name" 0 Pointer(8), "h_aliases" 8 Pointer(8), "h_addrtype" 16 Signed(4), "h_length" 20 Signed(4),
            "h_addr_list" 24 Pointer(8),
        },
        "struct in_addr" Bytes(4),
        "struct linger" Bytes(8) { "l_onoff" 0 Signed(4), "l_linger" 4 Signed(4), },
        "struct passwd" Bytes(48) {
            "pw_name" 0 Pointer(8), "pw_uid" 16 Unsigned(4), "pw_gid" 20 Unsigned(4), "pw_dir" 32 Pointer(8),
            "pw_shell" 40 Pointer(8),
        },
        "struct protoent" Bytes(24) { "p_name" 0 Pointer(8), "p_aliases" 8 Pointer(8), "p_proto" 16 Signed(4), },
        "struct rlimit" Bytes(16) { "rlim_cur" 0 Unsigned(8), "rlim_max" 8 Unsigned(8), },
        "struct servent" Bytes(32) {
            "s_name" 0 Pointer(8), "s_aliases" 8 Pointer(8), "s_port" 16 Signed(4), "s_proto" 24 Pointer(8),
        },
        "struct sockaddr_in" Bytes(16) { "sin_port" 2 Unsigned(2), "sin_addr" 4 Bytes(4), },
        "struct sockaddr_storage" Bytes(128) { "ss_family" 0 Unsigned(2), },
        "struct sockaddr_un" Bytes(110) { "sun_path" 2 Bytes(108), },
        "struct termios" Bytes(60) {
            "c_iflag" 0 Unsigned(4), "c_oflag" 4 Unsigned(4), "c_cflag" 8 Unsigned(4), "c_lflag" 12 Unsigned(4),
            "c_cc" 17 Bytes(32),
        },
    }
}
