(* What modc does not offer may be named, and stops the program only where it is called. *)
signature SAVER = sig include MLTON_WORLD val twice : string -> status end
structure Saver : SAVER = struct open MLton.World fun twice name = (save name; save name) end
val export = SMLofNJ.exportML
fun exportTo name = not (export name)
val actions = [fn () => print "first\n", fn () => ignore (MLton.World.save "world") handle _ => print "caught\n"]
val () = if null (CommandLine.arguments ()) then print "not taken\n" else ignore (Saver.twice "world")
val () = app (fn action => action ()) actions
