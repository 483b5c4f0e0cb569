fun show a = print (Array.foldr (fn (x, rest) => Real.fmt (StringCvt.FIX (SOME 1)) x ^ " " ^ rest) "\n" a)
val () = hidden := [fn () => flat, fn () => !make 2.0, fn () => blank 3.0, fn () => Array.fromList [1.0, 2.0, 3.0, 4.0]]
val arrays = map (fn get => get ()) (!hidden)
val () = app (fn a => (Array.update (a, 0, !sum a); swap (a, 0, 3); Array.modify (fn x => x * 2.0) a; show a)) arrays
val () = (Array.copy {src = List.nth (arrays, 2), dst = flat, di = 0}; Array.update (flat, 1, 0.5); show (hd arrays))
val () = (Array.copy {src = flat, dst = List.nth (arrays, 2), di = 0}; show (List.nth (arrays, 2)))
val () = show (Array.tabulate (2, fn i => Vector.sub (Array.vector flat, i)))
val () = (Array.update (wide, 0, 0w5); swap (wide, 0, 1); Array.app (fn w => print (Word64.toString w ^ " ")) wide)
val () = (Array.update (names, 0, "b"); swap (names, 0, 1); print (Array.foldl op^ "\n" names))
val () = print (Bool.toString (wide = wide andalso wide <> Array.array (2, 0w5) andalso hd arrays = flat) ^ "\n")
