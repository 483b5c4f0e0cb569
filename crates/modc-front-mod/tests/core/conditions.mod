fun branch a b = if a < b && not (a != 0 || b) then 1 else if a then -2.5

# The last operand is a tail call, and so is each call in an arm.
fun tail f x = x && (let y = case x of 0 => f 1 | _ => if x then f 2 else f 3 end in y)

fun guarded f = try f 1 catch Failure why => f why end

fun dead f = (raise f; fn x => f x)
