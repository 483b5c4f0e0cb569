val passed = make 90
structure First = Reader (val list = passed)
val passed = make 100
structure Second = Reader (val list = passed)
val () = (churn (); direct (); churn (); cloned (fn list => (churn (); show "cloned" list)))
val () = (churn (); app (fn hook => hook ()) (!hooks); churn (); returned ())
val () = throw () handle Carrying action => (churn (); action ())
val () = (twice (); Second.read (); First.read ())

val (before', inside, caught) = (make 110, make 120, make 130)
val () = (show "before" before'; churn (); if zero = 0 then raise Div else show "inside" inside)
         handle Div => (churn (); show "caught" caught)

val (top, bottom) = (make 140, make 150)
fun loop 0 = () | loop n = (show "top" top; churn (); show "bottom" bottom; churn (); loop (n - 1))
val () = loop (zero + 2)

val again = make 160
fun retry n = (show "again" again; churn (); if n > 0 then raise Div else ()) handle Div => retry (n - 1)
val () = retry (zero + 1)

val (left, right) = (make 170, make 180)
val () = if zero = 1 then (churn (); show "left" left) else (churn (); show "right" right)
val () = if zero = 0 then (churn (); show "left" left) else (churn (); show "right" right)

val () = (churn (); raise Fail "the exit action still runs")
