# `show` and `==` on every kind of value, and on values too deep for recursion.
import Array
import List
import String

data Shape = Dot | Rect width height

fun nest n value = if n == 0 then value else nest (n - 1) (Rect value n)
fun attempt f = try show (f ()) catch problem => show problem end

do List.iter (fn value => println (show value))
  [0, -4611686018427387903 - 1, 2.0, -0.0, 1e21, 0.0 / 0.0, true, (), Dot, [], [[1], []], (1, ("a", [Dot])),
   Some (Rect 1 (-2)), Rect (-1.5) (0.0 / 0.0), Some [-1], Some (1 :: 2), (1 :: 2) :: Some 3 :: -4,
   { y = -1, x = { z = Some () } }, "\n\t\r\\\"'\x00\x1f\x7f\xc3\xa9", ref 1, Array.make 2 0.5, fn x => x, Rect 1]

do println (String.length (show (nest 20000 Dot)), nest 20000 Dot == nest 20000 Dot, nest 20000 Dot == nest 20000 ())

val nan = [(1, 0.0 / 0.0)]
val cell = ref 0
do List.iter (fn (a, b) => println (attempt (fn () => a == b)))
  [(nan, nan), (0.0, -0.0), (1, 1.0), ((cell, 1), (cell, 1)), (cell, ref 0), ({ x = 1 }, { y = 1 }),
   ((1, show), (2, show)), ((1, show), (1, 2)), ((1, 2), (1, show)), ("a\x00", "a"), ([1, 2], [1, 2, 3])]
