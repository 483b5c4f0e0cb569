type point = {x : real, y : real}
val argument = size 1
val branches = if true then 1 else "one"
val condition = if 1 then 2 else 3
val items = [1, 2, "three"]
val annotated : point = {x = 1.0}
val applied = 3 4
fun circular x = x x
fun clauses 0 = "zero" | clauses n = n
val rules = case SOME 1 of NONE => 0 | [] => 1
val raised = raise "text"
val handled = 1 handle Div => "none"
val missing = #z {x = 1, y = 2}
fun monomorphic f = (f 1, f "one")
val noCascade = argument + branches + applied
