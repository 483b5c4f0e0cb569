structure Pushed = Push (val item = 7)
val () = right := SOME (valOf (!left), ["x"])
val () = app (fn hook => hook ()) (!Hooks.all)
val total : real = Array.foldl op + (latest ()) cells
val () = print (String.concatWith " " [Real.toString total, Int.toString (hd (#1 (valOf (!right)))),
                                       Bool.toString (same ("a" ^ "b", "ab")), Int.toString (Hooks.count ())] ^ "\n")
