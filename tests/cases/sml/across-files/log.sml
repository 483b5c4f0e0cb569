infix 1 |>
fun x |> f = f x
structure Log = struct
  exception Stop of string
  datatype level = Quiet | Loud of int
  val lines : string list ref = ref []
  fun add line = lines := line :: !lines
  fun contains (x, xs) = List.exists (fn y => x = y) xs
end
val () = print "log\n"
