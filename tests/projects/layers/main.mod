import Middle

do println (Middle.thrice (fn x => x + 1) 0)
do println (Middle.score 10)
