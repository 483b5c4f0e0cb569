(* Each structure can be named as a whole, and has the same types as its parts. *)
structure M : MLTON = MLton
structure U : UNSAFE = Unsafe
structure N : SML_OF_NJ = SMLofNJ
functor Host (X : sig structure Platform : MLTON_PLATFORM end) = struct val os = X.Platform.OS.host end
functor Later () = struct val os = MLton.Platform.OS.host open MLton end
structure H = Host (MLton) and L = Later ()
val () = print (M.Platform.OS.toString H.os ^ " " ^ L.Platform.OS.toString L.os ^ " " ^ N.SysInfo.getOSName () ^ "\n")
val () = print (Int.toString (U.IntArray.sub (U.IntArray.create 2, 1)) ^ "\n")
