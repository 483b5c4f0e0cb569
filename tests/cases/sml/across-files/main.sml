structure Levels = PairTable (type t = Log.level)
val levels = Levels.add ((Log.Loud 1, Log.Quiet), "found") Levels.empty
val () = Log.add (Levels.find (Log.Loud 1, Log.Quiet) levels)
val () = Log.add (Names.find "x" Names.empty handle Levels.Missing => "wrong" | Names.Missing => "missing")
val () = |> (wrap (), Log.add)
val () = (raise Log.Stop "stop") handle Log.Stop text => Log.add text
val () = Log.add (Bool.toString (Log.contains ([1], [[2], [1]])))
val () = print (String.concatWith " " (rev (!Log.lines)) ^ "\n")
