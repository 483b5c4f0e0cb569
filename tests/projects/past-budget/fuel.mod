val left = ref 500
fun burn () = if !left == 0 then raise Failure "fuel" else left := !left - 1
