open SML90
fun say text = output (std_out, text ^ "\n")
val () = say (implode (rev (chr (ord "abc" + 3) :: explode "xy")))
val () = ignore (sqrt ~1.0) handle Sqrt => say "Sqrt"
val () = ignore (1 div (ord "a" - 97)) handle Mod => say "Mod"
val () = ignore (open_in "/no/such/file") handle Io complaint => say complaint
val () = say (lookahead std_in ^ input (std_in, 5) ^ Bool.toString (end_of_stream std_in))
