# Memoised suspensions, whose cells change from holding a function to holding a value.
export delay, return, force, results

data Progress = Pending compute | Ready value

fun delay compute = ref (Pending compute)
fun return value = ref (Ready value)
fun force cell = case !cell of Ready value => value | Pending f => (Fuel.burn (); let v = f () in cell := Ready v; v) end
fun results cell = [force cell, force cell]
