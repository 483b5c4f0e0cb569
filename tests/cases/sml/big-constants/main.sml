(* A big integer is held in another way than a small one of the same type. *)
val big : IntInf.int = 100000000000000000000000
val small = IntInf.fromInt (size (CommandLine.name ()))
val answers = [big = small, small = big, SOME big = SOME small, big = small + big - small]
val () = print (String.concatWith " " (map Bool.toString answers) ^ "\n")
