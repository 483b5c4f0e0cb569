import C
import List

fun attempt f = println (try f () catch error => error end)
fun foreign text = text ++ "!"
val x = foreign "still a name"
foreign abs : int -> int

do println (x, abs (-4), C.cube_root 8.0, C.twice C.negate "four")
do println (C.next (), C.next (), (C.next (); C.next ()))
do println (C.weigh 1 1 1.0 1 1 1 1 (-1) "1" 0.5)
do (print "before "; C.say "hello"; println (C.say "again"))

# Each result points into an argument that a collection may move.
do println (List.map (fn n => C.from (show n ++ ":" ++ show n) ':' ++ show n) [1, 2, 3])
do println (List.map (C.find "abc") ['b', 'z'])
do attempt (fn () => C.from "abc" 'z')

do println (C.negate 2147483647, C.shifted (-1) 62, C.shifted 1 61)
do attempt (fn () => C.negate 2147483648)
do attempt (fn () => C.negate (-2147483649))
do attempt (fn () => C.shifted 1 62)
do attempt (fn () => C.strlen 3)
do attempt (fn () => C.cube_root 8)
do C.say "last"
