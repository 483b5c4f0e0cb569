import Repeat
import String
import Sys

val n = case Sys.args () of [text] => (case String.to_int text of Some n => n | None => 0 end) | _ => 0 end
val step = n % 7 + 1

do println (Repeat.times n (fn x => (x + step) % 1000) 0)
do println (Repeat.times n (fn x => x * 3 % 1001) 1)
