fun show (index, item) = print (Int.toString index ^ "=" ^ Int.toString item ^ " ")
structure A : ARRAY = Array
structure V : VECTOR = Vector
structure C : MONO_ARRAY = CharArray
val numbers = Array.fromList [10, 11, 12, 13]
val () = Array.copy {src = numbers, si = 0, len = SOME 1, dst = numbers, di = 3}
val () = Array.appi show (numbers, 2, NONE)
val () = Vector.appi show (Array.extract (numbers, 1, SOME 2), 1, NONE)
val () = print (CharVector.extract ("abcd", 1, SOME 2) ^ Substring.string (Substring.all " all "))
val () = print (TextIO.inputLine (TextIO.openString "") ^ OS.Path.mkAbsolute ("b", "/a") ^ SML90.chr 10)
