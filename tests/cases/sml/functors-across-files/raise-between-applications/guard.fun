functor Guard (val limit : int) =
struct
  exception Exceeded of int
  val () = print ("before " ^ Int.toString limit ^ "\n")
  val () = if limit > 1 then raise Exceeded limit else ()
  val () = print "after\n"
end
