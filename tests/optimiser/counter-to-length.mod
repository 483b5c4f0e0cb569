# A counter that rises from zero until it equals the length is within the bounds, as is one that falls from below it.
# lacks: guard i.
# lacks: checked_add
import Array
import Lib.Input
do
  let table = Array.make Input.size 1 in
  let n = Array.length table in
  let fun up i = if i != n then (Array.set table i i; up (i + 1)) in
  let fun down i = if i >= 0 then (println (Array.get table i); down (i - 1)) in
  (up 0; down (n - 1))
