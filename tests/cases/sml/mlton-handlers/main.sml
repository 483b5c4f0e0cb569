exception Lazy of (unit -> string) * int ref
val () = MLton.Exn.addExnMessager (fn Lazy (text, count) => SOME (text () ^ Int.toString (!count)) | _ => NONE)
val () = print (exnMessage (Fail "plain") ^ "\n")
val () = MLton.Exn.setTopLevelHandler (fn e => print ("caught " ^ exnMessage e ^ "\n"))
val () = OS.Process.atExit (fn () => print "at exit\n")
val name = String.concat ("number " :: CommandLine.arguments ())
val () = raise Lazy (fn () => name, ref 7)
