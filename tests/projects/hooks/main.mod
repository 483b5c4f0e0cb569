import List
import Hooks

data Step = Step name action

fun double x = x * 2
fun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
fun run step n = case step of Step _ action => action n end
fun unused f = f 0

val steps = [Step "double" double, Step "next" (fn n => n + 1)]

do Hooks.set (fn n => n + fib n)
do List.range 0 4 |> List.map Hooks.fire |> println
do println (Hooks.twice double 5)
do steps |> List.map (fn step => run step 10) |> println
