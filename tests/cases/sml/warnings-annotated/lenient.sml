val reason = fn Fail text => text
fun both (Div, true) = 1 | both (Div, false) = 2
val Fail text = Fail "x"
val quiet = 1 handle Div => 2
fun missesNone (SOME Div) = 1
fun missesFalse (Div, true) = 1
val missesText = 1 handle Fail "" => 2
