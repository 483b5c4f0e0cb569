(* One copy of `same` serves tuples of two sizes. The pairs escape, and have their reals in place. The triples do not, and
   have their fields in another order. *)
fun same x = if null (CommandLine.arguments ()) then x else same x
fun sameField x = if null (CommandLine.arguments ()) then x else sameField x

val pair = (real (size (CommandLine.name ())), 2)
val _ = (MLton.Weak.new pair, same pair)
val text = sameField "text"
val (a, b, c) = same (real (length (CommandLine.arguments ())), 3, sameField 2.5)
val () = print (String.concatWith " " [Real.toString a, Int.toString b, Real.toString c, text] ^ "\n")
