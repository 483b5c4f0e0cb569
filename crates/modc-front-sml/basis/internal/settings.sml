(* The limits and options of the system and of files, by the names that `sysconf` and `pathconf` take. *)

structure Settings =
struct
  fun ofSystem () : (string * int) list =
    [
      ("2_CHAR_TERM", _const "_SC_2_CHAR_TERM"), ("2_C_BIND", _const "_SC_2_C_BIND"), ("2_C_DEV", _const "_SC_2_C_DEV"),
      ("2_FORT_DEV", _const "_SC_2_FORT_DEV"), ("2_FORT_RUN", _const "_SC_2_FORT_RUN"),
      ("2_LOCALEDEF", _const "_SC_2_LOCALEDEF"), ("2_PBS", _const "_SC_2_PBS"),
      ("2_PBS_ACCOUNTING", _const "_SC_2_PBS_ACCOUNTING"), ("2_PBS_CHECKPOINT", _const "_SC_2_PBS_CHECKPOINT"),
      ("2_PBS_LOCATE", _const "_SC_2_PBS_LOCATE"), ("2_PBS_MESSAGE", _const "_SC_2_PBS_MESSAGE"),
      ("2_PBS_TRACK", _const "_SC_2_PBS_TRACK"), ("2_SW_DEV", _const "_SC_2_SW_DEV"), ("2_UPE", _const "_SC_2_UPE"),
      ("2_VERSION", _const "_SC_2_VERSION"), ("ADVISORY_INFO", _const "_SC_ADVISORY_INFO"),
      ("AIO_LISTIO_MAX", _const "_SC_AIO_LISTIO_MAX"), ("AIO_MAX", _const "_SC_AIO_MAX"),
      ("AIO_PRIO_DELTA_MAX", _const "_SC_AIO_PRIO_DELTA_MAX"), ("ARG_MAX", _const "_SC_ARG_MAX"),
      ("ASYNCHRONOUS_IO", _const "_SC_ASYNCHRONOUS_IO"), ("ATEXIT_MAX", _const "_SC_ATEXIT_MAX"),
      ("AVPHYS_PAGES", _const "_SC_AVPHYS_PAGES"), ("BARRIERS", _const "_SC_BARRIERS"),
      ("BC_BASE_MAX", _const "_SC_BC_BASE_MAX"), ("BC_DIM_MAX", _const "_SC_BC_DIM_MAX"),
      ("BC_SCALE_MAX", _const "_SC_BC_SCALE_MAX"), ("BC_STRING_MAX", _const "_SC_BC_STRING_MAX"),
      ("CHILD_MAX", _const "_SC_CHILD_MAX"), ("CLK_TCK", _const "_SC_CLK_TCK"),
      ("CLOCK_SELECTION", _const "_SC_CLOCK_SELECTION"), ("COLL_WEIGHTS_MAX", _const "_SC_COLL_WEIGHTS_MAX"),
      ("CPUTIME", _const "_SC_CPUTIME"), ("DELAYTIMER_MAX", _const "_SC_DELAYTIMER_MAX"),
      ("EXPR_NEST_MAX", _const "_SC_EXPR_NEST_MAX"), ("FSYNC", _const "_SC_FSYNC"),
      ("GETGR_R_SIZE_MAX", _const "_SC_GETGR_R_SIZE_MAX"), ("GETPW_R_SIZE_MAX", _const "_SC_GETPW_R_SIZE_MAX"),
      ("HOST_NAME_MAX", _const "_SC_HOST_NAME_MAX"), ("IOV_MAX", _const "_SC_IOV_MAX"), ("IPV6", _const "_SC_IPV6"),
      ("JOB_CONTROL", _const "_SC_JOB_CONTROL"), ("LINE_MAX", _const "_SC_LINE_MAX"),
      ("LOGIN_NAME_MAX", _const "_SC_LOGIN_NAME_MAX"), ("MAPPED_FILES", _const "_SC_MAPPED_FILES"),
      ("MEMLOCK", _const "_SC_MEMLOCK"), ("MEMLOCK_RANGE", _const "_SC_MEMLOCK_RANGE"),
      ("MEMORY_PROTECTION", _const "_SC_MEMORY_PROTECTION"), ("MESSAGE_PASSING", _const "_SC_MESSAGE_PASSING"),
      ("MONOTONIC_CLOCK", _const "_SC_MONOTONIC_CLOCK"), ("MQ_OPEN_MAX", _const "_SC_MQ_OPEN_MAX"),
      ("MQ_PRIO_MAX", _const "_SC_MQ_PRIO_MAX"), ("NGROUPS_MAX", _const "_SC_NGROUPS_MAX"),
      ("NPROCESSORS_CONF", _const "_SC_NPROCESSORS_CONF"), ("NPROCESSORS_ONLN", _const "_SC_NPROCESSORS_ONLN"),
      ("OPEN_MAX", _const "_SC_OPEN_MAX"), ("PAGESIZE", _const "_SC_PAGESIZE"), ("PAGE_SIZE", _const "_SC_PAGE_SIZE"),
      ("PHYS_PAGES", _const "_SC_PHYS_PAGES"), ("PRIORITIZED_IO", _const "_SC_PRIORITIZED_IO"),
      ("PRIORITY_SCHEDULING", _const "_SC_PRIORITY_SCHEDULING"), ("RAW_SOCKETS", _const "_SC_RAW_SOCKETS"),
      ("READER_WRITER_LOCKS", _const "_SC_READER_WRITER_LOCKS"), ("REALTIME_SIGNALS", _const "_SC_REALTIME_SIGNALS"),
      ("REGEXP", _const "_SC_REGEXP"), ("RE_DUP_MAX", _const "_SC_RE_DUP_MAX"), ("RTSIG_MAX", _const "_SC_RTSIG_MAX"),
      ("SAVED_IDS", _const "_SC_SAVED_IDS"), ("SEMAPHORES", _const "_SC_SEMAPHORES"),
      ("SEM_NSEMS_MAX", _const "_SC_SEM_NSEMS_MAX"), ("SEM_VALUE_MAX", _const "_SC_SEM_VALUE_MAX"),
      ("SHARED_MEMORY_OBJECTS", _const "_SC_SHARED_MEMORY_OBJECTS"), ("SHELL", _const "_SC_SHELL"),
      ("SIGQUEUE_MAX", _const "_SC_SIGQUEUE_MAX"), ("SPAWN", _const "_SC_SPAWN"),
      ("SPIN_LOCKS", _const "_SC_SPIN_LOCKS"), ("SPORADIC_SERVER", _const "_SC_SPORADIC_SERVER"),
      ("SS_REPL_MAX", _const "_SC_SS_REPL_MAX"), ("STREAM_MAX", _const "_SC_STREAM_MAX"),
      ("SYMLOOP_MAX", _const "_SC_SYMLOOP_MAX"), ("SYNCHRONIZED_IO", _const "_SC_SYNCHRONIZED_IO"),
      ("THREADS", _const "_SC_THREADS"), ("THREAD_ATTR_STACKADDR", _const "_SC_THREAD_ATTR_STACKADDR"),
      ("THREAD_ATTR_STACKSIZE", _const "_SC_THREAD_ATTR_STACKSIZE"), ("THREAD_CPUTIME", _const "_SC_THREAD_CPUTIME"),
      ("THREAD_DESTRUCTOR_ITERATIONS", _const "_SC_THREAD_DESTRUCTOR_ITERATIONS"),
      ("THREAD_KEYS_MAX", _const "_SC_THREAD_KEYS_MAX"),
      ("THREAD_PRIORITY_SCHEDULING", _const "_SC_THREAD_PRIORITY_SCHEDULING"),
      ("THREAD_PRIO_INHERIT", _const "_SC_THREAD_PRIO_INHERIT"),
      ("THREAD_PRIO_PROTECT", _const "_SC_THREAD_PRIO_PROTECT"),
      ("THREAD_PROCESS_SHARED", _const "_SC_THREAD_PROCESS_SHARED"),
      ("THREAD_SAFE_FUNCTIONS", _const "_SC_THREAD_SAFE_FUNCTIONS"),
      ("THREAD_SPORADIC_SERVER", _const "_SC_THREAD_SPORADIC_SERVER"),
      ("THREAD_STACK_MIN", _const "_SC_THREAD_STACK_MIN"), ("THREAD_THREADS_MAX", _const "_SC_THREAD_THREADS_MAX"),
      ("TIMEOUTS", _const "_SC_TIMEOUTS"), ("TIMERS", _const "_SC_TIMERS"), ("TIMER_MAX", _const "_SC_TIMER_MAX"),
      ("TRACE", _const "_SC_TRACE"), ("TRACE_EVENT_FILTER", _const "_SC_TRACE_EVENT_FILTER"),
      ("TRACE_EVENT_NAME_MAX", _const "_SC_TRACE_EVENT_NAME_MAX"), ("TRACE_INHERIT", _const "_SC_TRACE_INHERIT"),
      ("TRACE_LOG", _const "_SC_TRACE_LOG"), ("TRACE_NAME_MAX", _const "_SC_TRACE_NAME_MAX"),
      ("TRACE_SYS_MAX", _const "_SC_TRACE_SYS_MAX"), ("TRACE_USER_EVENT_MAX", _const "_SC_TRACE_USER_EVENT_MAX"),
      ("TTY_NAME_MAX", _const "_SC_TTY_NAME_MAX"), ("TYPED_MEMORY_OBJECTS", _const "_SC_TYPED_MEMORY_OBJECTS"),
      ("TZNAME_MAX", _const "_SC_TZNAME_MAX"), ("V6_ILP32_OFF32", _const "_SC_V6_ILP32_OFF32"),
      ("V6_ILP32_OFFBIG", _const "_SC_V6_ILP32_OFFBIG"), ("V6_LP64_OFF64", _const "_SC_V6_LP64_OFF64"),
      ("V6_LPBIG_OFFBIG", _const "_SC_V6_LPBIG_OFFBIG"), ("VERSION", _const "_SC_VERSION"),
      ("XBS5_ILP32_OFF32", _const "_SC_XBS5_ILP32_OFF32"), ("XBS5_ILP32_OFFBIG", _const "_SC_XBS5_ILP32_OFFBIG"),
      ("XBS5_LP64_OFF64", _const "_SC_XBS5_LP64_OFF64"), ("XBS5_LPBIG_OFFBIG", _const "_SC_XBS5_LPBIG_OFFBIG"),
      ("XOPEN_CRYPT", _const "_SC_XOPEN_CRYPT"), ("XOPEN_ENH_I18N", _const "_SC_XOPEN_ENH_I18N"),
      ("XOPEN_LEGACY", _const "_SC_XOPEN_LEGACY"), ("XOPEN_REALTIME", _const "_SC_XOPEN_REALTIME"),
      ("XOPEN_REALTIME_THREADS", _const "_SC_XOPEN_REALTIME_THREADS"), ("XOPEN_SHM", _const "_SC_XOPEN_SHM"),
      ("XOPEN_STREAMS", _const "_SC_XOPEN_STREAMS"), ("XOPEN_UNIX", _const "_SC_XOPEN_UNIX"),
      ("XOPEN_VERSION", _const "_SC_XOPEN_VERSION")
    ]

  fun ofFiles () : (string * int) list =
    [
      ("2_SYMLINKS", _const "_PC_2_SYMLINKS"), ("ALLOC_SIZE_MIN", _const "_PC_ALLOC_SIZE_MIN"),
      ("ASYNC_IO", _const "_PC_ASYNC_IO"), ("CHOWN_RESTRICTED", _const "_PC_CHOWN_RESTRICTED"),
      ("FILESIZEBITS", _const "_PC_FILESIZEBITS"), ("LINK_MAX", _const "_PC_LINK_MAX"),
      ("MAX_CANON", _const "_PC_MAX_CANON"), ("MAX_INPUT", _const "_PC_MAX_INPUT"), ("NAME_MAX", _const "_PC_NAME_MAX"),
      ("NO_TRUNC", _const "_PC_NO_TRUNC"), ("PATH_MAX", _const "_PC_PATH_MAX"), ("PIPE_BUF", _const "_PC_PIPE_BUF"),
      ("PRIO_IO", _const "_PC_PRIO_IO"), ("REC_INCR_XFER_SIZE", _const "_PC_REC_INCR_XFER_SIZE"),
      ("REC_MAX_XFER_SIZE", _const "_PC_REC_MAX_XFER_SIZE"), ("REC_MIN_XFER_SIZE", _const "_PC_REC_MIN_XFER_SIZE"),
      ("REC_XFER_ALIGN", _const "_PC_REC_XFER_ALIGN"), ("SYMLINK_MAX", _const "_PC_SYMLINK_MAX"),
      ("SYNC_IO", _const "_PC_SYNC_IO"), ("VDISABLE", _const "_PC_VDISABLE")
    ]

  fun key (table : (string * int) list, name : string) : C.int =
    case List.find (fn (known, _) => known = name) table of
      SOME (_, key) => C.fromInt key
    | NONE => SystemCall.fail (_const "EINVAL")
end
