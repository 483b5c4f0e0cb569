functor Counter (val start : int) =
struct
  val () = print ("counter from " ^ Int.toString start ^ "\n")
  val cell = ref start
  fun next () : int = !cell before cell := !cell + 1
  datatype mark = Mark of int | Blank
  exception Spent of int
end
