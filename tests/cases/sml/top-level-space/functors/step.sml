fun big n = Array.array (1000000, n)
fun peek array = Array.sub (array, length (CommandLine.arguments ()))

(* Each instance is a module, with an array of its own and one that the code after it reads. *)
functor Step (val start : int array) =
struct
  val scratch = big (peek start + 1)
  val table = big (peek scratch + 1)
  fun mean () = Array.foldl op+ 0 table div Array.length table
end
