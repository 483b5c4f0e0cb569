import Shapes as S

data Stop = Stop n

fun attempt f = println (try f () catch e => e end)

val picture = S.Group { name = "all", parts = [S.Dot, S.Circle 1.0, S.Box 2.0 3.5] }
do println (S.area picture)
do println (S.grow 2.0 picture)
do case S.grow 3.0 (S.Box 1.0 2.0) of S.Box w h => println (w + h) end
do println (S.length (S.Meters 1.0), S.center [{ x = 1.0, y = 2.0, z = "more" }], S.center [], S.only { it = 1 })

# Type variables take any values, and give them back.
val stack = S.push (fn n => n + 1, S.push ("two", S.empty))
do case S.pop stack of Some (f, rest) => println (f 41, rest, case S.pop rest of Some (x, _) => x end) end
do println (S.member "b" ["a", 1, "b"], S.member 2 [1, true], S.through (1.5, "x"))
do println (S.bump S.counter, S.bump S.counter, S.Sized.next 255, S.Sized.wide (-21), S.Sized.up 'a')

# What does not fit is refused.
do attempt (fn _ => S.area (S.Circle 1))
do attempt (fn _ => S.area (Some 1.0))
do attempt (fn _ => S.center [{ x = 1.0 }])
do attempt (fn _ => S.first (1 :: 2))
do attempt (fn _ => S.push (1, [2]))
do attempt (fn _ => S.bump (ref 1))
do attempt (fn _ => S.bump S.names)
do attempt (fn _ => S.member (1, 2) [])
do attempt (fn _ => S.Sized.next 256)
do attempt (fn _ => S.Sized.wide 4611686018427387903)
do attempt (fn _ => S.each (fn x => x) [1])

# Exceptions cross both ways, and come back as they were.
do attempt (fn _ => S.area (S.Circle (-1.0)))
do attempt (fn _ => S.complain "loudly")
do println (try S.first [] catch S.Exception message _ => message end)
do attempt (fn _ => S.each (fn n => if n > 1 then raise (Stop n)) [1, 2, 3])
do println (S.recover (fn _ => raise (Failure "plain")))
do println (S.recover (fn _ => raise (Failure 7)))
do println (S.recover (fn _ => raise (S.Negative 1.0 "mine")))
do println (S.recover (fn _ => raise (S.Negative "wrong" 1.0)))
do println (S.recover (fn _ => S.first []))
do println (S.recover (fn _ => "seven"))
do println (S.recover (fn _ => 1 / 0))
