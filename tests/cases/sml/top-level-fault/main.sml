(* Only an operation raises this exception, and nothing on its way handles it. *)
val () = MLton.Exn.setTopLevelHandler
  (fn Div => (print "Div\n"; OS.Process.exit OS.Process.success) | _ => print "another exception\n")
val () = print (Int.toString (1 div length (CommandLine.arguments ())))
