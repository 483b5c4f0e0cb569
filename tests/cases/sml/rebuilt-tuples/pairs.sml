(* A constructor holds its pair without a pointer, so reading it makes the pair again. Where the analysis merges the
   calls of `id`, the only pair in that flow is one of reals, whose layout the new pair must not take. *)
datatype held = Held of (Word64.word * Word64.word) * int | Nothing
val zero : int = length (CommandLine.arguments ())
fun id (x : 'a) : 'a = if zero > 5 then hd (rev [x, id x]) else x
val reals : real * real = id (real zero + 1.5, 2.5)
fun hold (k : int) : held = if k > 3 then Nothing else Held (id (Word64.fromInt k + 0w16, 0w7), k)
fun first (pair : Word64.word * Word64.word, depth : int) : Word64.word =
  if depth > 0 then 0w1 + first (pair, depth - 1) else #1 (id pair)
fun get (Held (pair, _)) = first (pair, zero) | get Nothing = 0w0
val () = app (fn held => print (Word64.toString (get held) ^ "\n")) (List.tabulate (5, hold))
