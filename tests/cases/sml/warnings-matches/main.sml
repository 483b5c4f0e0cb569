datatype shape = Dot | Line of int | Box of {w : int, h : bool}
fun constructors Dot = 0 | constructors (Line _) = 1
fun nested (SOME (Box {h = true, ...}) :: _) = 0 | nested (NONE :: _) = 1 | nested [] = 2
fun curried true _ = 0 | curried _ true = 1
val constants = fn 0 => "zero" | 1 => "one"
fun bound option = let val SOME x = option in x end
fun covered _ = 0 | covered Dot = 1
val twice = case "a" of "a" => 1 | "b" => 2 | "a" => 3 | _ => 4
fun together (true, _) = 0 | together (false, _) = 1 | together (_, ()) = 2
val handlers = 1 handle Div => 2 | Div => 3
fun complete (ref [], ()) = 0 | complete (ref (_ :: _), _) = 1
fun Line n = n
