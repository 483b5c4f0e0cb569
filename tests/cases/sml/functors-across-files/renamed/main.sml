(* The project has swapped these two names. *)
structure A = Double (val n = 1) and B = Triple (val n = 1) and C = Twice (val n = 5)
val () = print (String.concatWith " " (map Int.toString [A.n, B.n, C.n]) ^ "\n")
val () = (raise C.Own) handle A.Own => print "A\n" | B.Own => print "B\n" | C.Own => print "C\n"
