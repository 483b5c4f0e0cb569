functor Stack () =
struct
  val items = ref []
  val slots = Array.fromList []
  fun push x = items := x :: !items
  fun depth () : int = length (!items) + Array.length slots
end
