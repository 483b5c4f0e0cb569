# An integer that no client can know, since any module may write the cell that it comes from.
val cell = ref 20
val size = !cell + 0
