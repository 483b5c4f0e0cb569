# No tuple is built, and each list is tested once on any path.
fun zip xs ys = case (xs, ys) of ([], _) => 1 | (_, []) => 2 | (x :: _, y :: _) => x + y end

# The tuple is built only for the arm that names it.
fun whole a b = case (a, b) of (0, _) => b | pair => pair end

fun swap a b = let (a, b) = (b, a) in a - b

# A failed guard goes on with what is known by then.
fun guard p xs = case xs of x :: _ if p x => x | [] => 0 | _ :: rest => rest end

fun either v = case v of Some x | Failure x => x | { name, size = 0 } => name | _ => v end
