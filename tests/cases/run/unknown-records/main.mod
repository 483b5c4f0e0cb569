# A record that the flows know meets an unknown one of the same shape, and `with` copies either.
import Store
import Writer

do Writer.filled

fun both f = (println (f true); println (f false))

# The known field is a constant, or a float.
do both (fn known => { (if known then { a = 1, b = 2 } else !Store.ints) with b = 5 })
do both (fn known => { (if known then { a = 1, b = 2 } else !Store.ints) with a = 0.5, b = 1.5 })
do both (fn known => { (if known then { a = 1.5, b = 2 } else !Store.text) with b = 5 }.a)

# It is a closure that does not escape.
fun stepper known = if known then { f = fn n => n + 1, n = 0 } else !Store.doubler
do both (fn known => let r = { stepper known with n = 5 } in r.f r.n)

# It is never a pointer.
fun count n = if n == 0 then 0 else 1 + count (n - 1)
do both (fn known => { (if known then { a = count 3, b = 0 } else !Store.list) with b = count 4 })
