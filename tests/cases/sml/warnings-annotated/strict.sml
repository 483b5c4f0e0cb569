val reason = fn Fail text => text
val missesOthers = 1 handle Div => 2
val twice = 1 handle _ => 2 | Div => 3
val (true | false | true) = true
fun some (1 | 2) = 1 | some (2 | 3) = 2 | some _ = 3
val () = while false do 1
val rec NONE = fn () => ()
