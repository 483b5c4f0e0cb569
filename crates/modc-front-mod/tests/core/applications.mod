import Array
import List

data Shape = Rect width height

fun add a b = a + b

fun inert f x = f (x + 1) x 2 [Some x] (fn y => y)
fun staged f x = f x (x + 1) x
fun known x = add (x + 1) (x + 2) (x + 3)
fun piped xs = xs |> List.foldl add 0 |> Some
fun constructors x = (Rect x 1, Rect x, Rect)
fun primitives a = (ref (Array.get a 0), Array.get a)
