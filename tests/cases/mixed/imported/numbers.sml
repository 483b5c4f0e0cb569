structure Numbers =
struct
  val last = ref 0
  fun next () = (last := !last + 1; !last)
end
