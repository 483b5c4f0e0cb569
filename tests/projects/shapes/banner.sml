val () = print "start\n"
