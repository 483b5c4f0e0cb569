val twice = 1 handle _ => 2 | Div => 3
val (true | false | true) = true
val rec SOME = fn () => ()
