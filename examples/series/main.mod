import Series

val step = 3
do println (Series.sum (fn i => i * i) 1000)
do println (Series.sum (fn i => i * step) 1000)
