val x = "outer "
do (let x = "inner " in print x; print x; println "")
do (print x; let x = "a " in let y = "b " in print x; print y; with { val x = "c " } in print x; println x)
do (if true then let x = "branch " in print x; println x)
do ((let x = "enclosed " in print x); println x)
do println (let x = "first" in x, x)
do println ((fn x => x; x), (1; 2; 3))
do (if false then print "no"; if true then if false then print "no" else print "nearest"; println "")
