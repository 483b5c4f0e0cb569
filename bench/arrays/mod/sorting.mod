# Quicksort in place and binary search, under any order.
import Array
export sort, lower_bound

fun swap a i j = let x = Array.get a i in (Array.set a i (Array.get a j); Array.set a j x)

fun sort less a =
  let fun range low high =
    if low < high then
      let pivot = Array.get a ((low + high) / 2) in
      let fun up i = if less (Array.get a i) pivot then up (i + 1) else i in
      let fun down j = if less pivot (Array.get a j) then down (j - 1) else j in
      let fun split i j =
        let i = up i in
        let j = down j in
        if i >= j then j else (swap a i j; split (i + 1) (j - 1)) in
      let middle = split low high in
      (range low middle; range (middle + 1) high)
  in range 0 (Array.length a - 1)

# The first index whose element is not less than x.
fun lower_bound less a x =
  let fun search low high =
    if low == high then low
    else
      let middle = (low + high) / 2 in
      if less (Array.get a middle) x then search (middle + 1) high else search low middle
  in search 0 (Array.length a)
