# Parser combinators over lists of integers. A parser is a record, so its functions are reached through a field.
fun return value = { parse = fn input => Some (value, input) }
fun item keep = { parse = fn input => case input of x :: rest if keep x => Some (x, rest) | _ => None end, name = "item" }
fun bind p f = { parse = fn input => case p.parse input of Some (x, rest) => (f x).parse rest | None => None end }
fun either p q = { p with parse = fn input => case p.parse input of None => q.parse input | found => found end }
fun map f p = bind p (fn x => return (f x))
fun pair p q = bind p (fn x => map (fn y => (x, y)) q)
fun many n p = if n <= 0 then return [] else either (bind p (fn x => map (fn xs => x :: xs) (many (n - 1) p))) (return [])
fun results p = case p.parse [1, 2, 3, 4, 5] of Some (x, _) => [x] | None => [] end
