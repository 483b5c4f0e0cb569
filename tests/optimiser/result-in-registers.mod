# A recursive function returns a constructor's fields, and takes a tuple's.
# lacks: alloc
import Lib.Input
data Found = Missing | At depth weight
fun search (low, high) =
  if high - low < 2 then (if low % 7 == 6 then At 0 low else Missing)
  else
    let middle = (low + high) / 2 in
    case search (low, middle) of
    | At d w => At (d + 1) w
    | Missing => case search (middle, high) of At d w => At (d + 1) (w + 1) | Missing => Missing end
    end
do println (case search (0, Input.size) of At d w => d * 100 + w | Missing => -1 end)
