//! What the 64-bit Linux targets share.

crate::row::rows! {
    headers "dirent.h errno.h fcntl.h fenv.h limits.h poll.h signal.h stdio.h sys/resource.h sys/stat.h sys/utsname.h
             sys/wait.h time.h unistd.h utime.h"

    constants {
        // Errors
        "EPERM" 1, "ENOENT" 2, "ESRCH" 3, "EINTR" 4, "EIO" 5, "ENXIO" 6, "E2BIG" 7, "ENOEXEC" 8, "EBADF" 9,
        "ECHILD" 10, "EAGAIN" 11, "ENOMEM" 12, "EACCES" 13, "EFAULT" 14, "EBUSY" 16, "EEXIST" 17, "EXDEV" 18,
        "ENODEV" 19, "ENOTDIR" 20, "EISDIR" 21, "EINVAL" 22, "ENFILE" 23, "EMFILE" 24, "ENOTTY" 25, "ETXTBSY" 26,
        "EFBIG" 27, "ENOSPC" 28, "ESPIPE" 29, "EROFS" 30, "EMLINK" 31, "EPIPE" 32, "EDOM" 33, "ERANGE" 34,
        "EDEADLK" 35, "ENAMETOOLONG" 36, "ENOLCK" 37, "ENOSYS" 38, "ENOTEMPTY" 39, "ELOOP" 40, "EBADMSG" 74,
        "EMSGSIZE" 90, "ENOTSUP" 95, "EINPROGRESS" 115, "EDQUOT" 122, "ECANCELED" 125,

        // Signals
        "SIGHUP" 1, "SIGINT" 2, "SIGQUIT" 3, "SIGILL" 4, "SIGABRT" 6, "SIGBUS" 7, "SIGFPE" 8, "SIGKILL" 9,
        "SIGUSR1" 10, "SIGSEGV" 11, "SIGUSR2" 12, "SIGPIPE" 13, "SIGALRM" 14, "SIGTERM" 15, "SIGCHLD" 17,
        "SIGCONT" 18, "SIGSTOP" 19, "SIGTSTP" 20, "SIGTTIN" 21, "SIGTTOU" 22, "SIGVTALRM" 26, "SIGPROF" 27,
        "SIG_DFL" 0,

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
        "_SC_ARG_MAX" 0, "_SC_CHILD_MAX" 1, "_SC_CLK_TCK" 2, "_SC_NGROUPS_MAX" 3, "_SC_OPEN_MAX" 4,
        "_SC_STREAM_MAX" 5, "_SC_JOB_CONTROL" 7, "_SC_SAVED_IDS" 8, "_SC_VERSION" 29, "_SC_PAGESIZE" 30,
        "NGROUPS_MAX" 65536, "FOPEN_MAX" 16, "_POSIX_VERSION" 200809,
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
        "struct timespec" Bytes(16) { "tv_sec" 0 Signed(8), "tv_nsec" 8 Signed(8), },
        "struct tm" Bytes(56) { "tm_isdst" 32 Signed(4), "tm_gmtoff" 40 Signed(8), "tm_zone" 48 Pointer(8), },
        "struct utimbuf" Bytes(16) { "actime" 0 Signed(8), "modtime" 8 Signed(8), },
        "struct utsname" Bytes(390) {
            "sysname" 0 Bytes(65), "nodename" 65 Bytes(65), "release" 130 Bytes(65), "version" 195 Bytes(65),
            "machine" 260 Bytes(65),
        },
    }
}
