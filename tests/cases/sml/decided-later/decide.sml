val () = reals := [1.5, 2.5]
val () = Again.all := [fn () => print "hook\n"]
structure Compare : sig val same : string * string -> bool end = struct val same = same end
