# Four lambdas reach four loops. One call site tells the first two apart; the others lie under a wrapper.
import List
import Sys

val rounds = 1000 + List.length (Sys.args ())
fun keep f = if rounds < 0 then keep f else f
fun save f = if rounds < 1 then save f else f
fun wrapped f = save f

val one = keep (fn a => a + 1)
val three = keep (fn b => b + 3)
val five = wrapped (fn c => c + 5)
val seven = wrapped (fn d => d + 7)

fun ones n sum = if n == 0 then sum else ones (n - 1) (one sum)
fun threes n sum = if n == 0 then sum else threes (n - 1) (three sum)
fun fives n sum = if n == 0 then sum else fives (n - 1) (five sum)
fun sevens n sum = if n == 0 then sum else sevens (n - 1) (seven sum)

do println (ones rounds 0)
do println (threes rounds 0)
do println (fives rounds 0)
do println (sevens rounds 0)
