fun outcome f = try show (f ()) catch TypeError why => why | e => show e end
fun attempt f = println (outcome f)
do println (compare 1 2, compare 2 2, compare 2.5 1.5, compare "ab" "b", min 1 2, max 1 2, min "b" "a", max 0.5 (-1.0))
do (attempt (fn _ => compare 1 1.0); attempt (fn _ => min [] []); attempt (fn _ => max 1 "a"))
do println (not true, not false, println "gives", let r = ref 1 in (r := 2, !r))
