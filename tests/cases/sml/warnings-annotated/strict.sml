val reason = fn Fail text => text
val missesOthers = 1 handle Div => 2
val twice = 1 handle _ => 2 | Div => 3
val (true | false | true) = true
fun some (1 | 2) = 1 | some (2 | 3) = 2 | some _ = 3
val () = while false do 1
val rec NONE = fn () => ()
fun run action = (action (); 1)
signature FAULTY = sig exception Fault end
functor Both (structure A : FAULTY structure B : FAULTY) = struct val n = 1 handle A.Fault => 2 | B.Fault => 3 | _ => 4 end
