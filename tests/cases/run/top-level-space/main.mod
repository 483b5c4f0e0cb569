import Array
import Tables

val b0 = Tables.a8
val b1 = Tables.next b0
val b2 = Tables.next b1
val b3 = Tables.next b2
val b4 = Tables.next b3
val b5 = Tables.next b4
val b6 = Tables.next b5
val b7 = Tables.next b6
val b8 = Tables.next b7
do println (Array.get b8 0)

data Stream = Cell head rest | Later force
fun from n = Cell n (ref (Later (fn () => from (n + 1))))
fun nth stream k =
  case stream of
    Cell n rest => if k == 0 then n else (case !rest of Later force => rest := force () | _ => () end; nth !rest (k - 1))
  end
val numbers = from 0
do println (nth numbers 2000000)
