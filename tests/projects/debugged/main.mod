import Tree

fun count n =
  if n == 0 then
    (println "bottom";
     0)
  else
    1 + count (n - 1)

do println "start"
do println (count 2)
do Tree.walk
     (fn () => println "leaf")
     (Tree.grow 2)
