# A function in a cell can call itself through the cell. Each such read burns fuel, so that the loop ends.
export burn, refill

val left = ref 500

fun burn () = if !left == 0 then raise Failure "fuel" else left := !left - 1
fun refill () = left := 500
