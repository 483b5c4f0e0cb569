# Each array takes 8 MB, and only the next declaration reads it.
import Array

fun next array = Array.make 1000000 (Array.get array 7 + 1)
val a0 = Array.make 1000000 0
val a1 = next a0
val a2 = next a1
val a3 = next a2
val a4 = next a3
val a5 = next a4
val a6 = next a5
val a7 = next a6
val a8 = next a7
