(* Arrays that escape, made flat or boxed, and code that cannot know which it is given. *)
val flat = Array.array (4, 1.5)
val wide = Array.array (2, 0wx7FF0000000000001 : Word64.word)
val names = Array.array (2, "a")
val make = ref (fn (x : real) => Array.array (4, x))
val hidden : (unit -> real array) list ref = ref []
val sum = ref (fn (a : real array) => Array.foldl op+ 0.0 a)

fun swap (a, i, j) = let val x = Array.sub (a, i) in Array.update (a, i, Array.sub (a, j)); Array.update (a, j, x) end
fun blank x = let fun any (x, _) = Array.array (4, x) in any (x, any ("s", ())) end
