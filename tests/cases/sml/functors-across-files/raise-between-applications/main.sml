structure Main = Outer ()
val () = print "not reached\n"
