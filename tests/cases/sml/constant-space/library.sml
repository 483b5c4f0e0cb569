(* Calls through these cells are tail calls to code that this file cannot know. *)
val realStep : (int * real -> real) ref = ref #2
fun viaReal (n : int, x : real) : real = if n = 0 then x else !realStep (n - 1, x + 1.0)

val pairStep : (int -> real -> int * real) ref = ref (fn n => fn x => (n, x))
fun viaPair (n : int) (x : real) : int * real = if n = 0 then (7, x) else !pairStep (n - 1) (x + 1.0)

fun apply (f : 'a -> 'b, x : 'a) : 'b = f x
fun repeat (n : int, x : 'a, step : int * 'a -> 'a) : 'a = if n = 0 then x else step (n - 1, x)

val action : (int -> int) ref = ref (fn n => n)
fun runAction (n : int) : int = (!action before action := (fn n => n)) n
