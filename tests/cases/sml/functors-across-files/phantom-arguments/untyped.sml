structure Untyped =
struct
  type 'a cell = int
  val byte = 1 and point = 2
  fun new () = 3
  fun pass (_ : int, x) = x
end
