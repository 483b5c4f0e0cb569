open MLton.Syslog
val () = openlog ("name" ^ Int.toString 1, [PID, CONS, PID], LOCAL0)
val () = (MLton.GC.collect (); log (WARNING, "100%s\n"); closelog ())
