structure Direct = Vectors (val text = "ab1" fun change (text : string) = text ^ "C")
structure Nested = Outer (val text = Vector.fromList [#"x", #"y"])
structure Joined =
  Strings (type t = real
           val parts = [(1.5, Direct.changed), (2.5, Vector.fromList [#"!"])]
           fun join (a : char vector, b : char vector) = Vector.concat [a, b])
val () = print (Direct.changed ^ " " ^ Nested.changed ^ " " ^ Joined.whole ^ "\n")
val () = print (Int.toString Direct.count ^ " " ^ Int.toString Nested.count ^ "\n")
