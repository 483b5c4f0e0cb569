import Base
import List

export thrice, score

fun thrice f x = f (Base.twice f x)
fun score n = List.range 0 n |> List.foldl (fn sum i => sum + Base.mix i) 0
